"""Pages from the file system."""
