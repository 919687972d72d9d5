"""The `admin` area."""
