"""The `soap` area."""
