"""The demo shop's products: a list, a page for each, and a service."""
