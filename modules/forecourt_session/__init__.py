"""Server-side HTTP sessions and flash messages."""
