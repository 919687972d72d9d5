"""Lets people and search engines find the demo's products."""
