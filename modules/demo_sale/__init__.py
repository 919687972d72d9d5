"""A sale, put on the catalog without editing any of its files."""
