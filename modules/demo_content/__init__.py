"""The demo shop's blog, language switcher and reading aid. Its pages are in app/content.toml."""
