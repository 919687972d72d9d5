"""The default back end: one SQLite file for each partition, under var/store/."""
