"""Pages from the file system: save app/pages/about.html, and /about answers."""

from forecourt_pages.router import PagesRouter

__all__ = ["PagesRouter"]
