"""Gives the demo's products their pictures."""
