"""The HTML cache."""
