"""The `crontab` area and its scheduler."""
