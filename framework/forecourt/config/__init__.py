"""Configuration and modules: reads the files, merges them and remembers who said what."""
