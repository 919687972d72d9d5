"""The `rest` area."""
