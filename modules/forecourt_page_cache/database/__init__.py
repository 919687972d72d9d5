"""Follows what SQL reads and writes. It is loaded only where forecourt_db is enabled."""
