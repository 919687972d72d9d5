"""Widgets: code that an editor places in a page by its name."""
