"""The demo's administrator."""
