"""The admin's screen for the HTML cache."""

from __future__ import annotations

from dataclasses import dataclass

from forecourt import Action, Redirect
from forecourt_admin import Admin, Button, Screen
from forecourt_page_cache import PageCache


@dataclass
class _CacheAction(Action):
    access = "admin.cache"

    admin: Admin
    cache: PageCache


class Index(_CacheAction):
    def execute(self) -> Screen:
        return Screen(
            "Page cache",
            "forecourt_page_cache::status.html",
            {"usage": self.cache.status()},
            intro="A page is dropped when what it shows is changed. Clear the cache after a "
            "change to templates, or one made outside this application.",
            buttons=[Button("Clear the cache", Clear, style="primary")],
        )


class Clear(_CacheAction):
    methods = ("POST",)

    def execute(self) -> Redirect:
        self.cache.clear()
        return self.admin.done("Cleared the page cache.", Index)
