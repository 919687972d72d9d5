"""A Django application with one kind of Wagtail page."""
