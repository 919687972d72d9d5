"""The Bootstrap and the applications that it launches."""
