"""The content file: sites, pages and redirects in TOML."""
