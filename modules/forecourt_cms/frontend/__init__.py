"""Answers requests with stored pages."""
