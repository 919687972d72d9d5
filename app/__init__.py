"""The demo shop's own code."""
