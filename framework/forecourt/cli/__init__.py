"""The `forecourt` command."""
