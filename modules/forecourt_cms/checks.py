"""The start-up step that reads the widgets, and names what the CMS will need."""

from __future__ import annotations

from forecourt import Startup
from forecourt_cms.frontend.actions import PassOn, ShowPage
from forecourt_cms.frontend.sitemap import ShowSitemap
from forecourt_cms.widgets.signatures import Signatures, read_signatures

_LISTS = {"page_steps": "run", "manifest_contributors": "contribute", "widgets": "render"}


class CheckCms:
    def run(self, startup: Startup) -> None:
        if startup.area.name != "frontend":
            return
        startup.provide(Signatures, read_signatures(startup))
        for name, method in _LISTS.items():
            for entry in startup.listed(name):
                startup.require(entry.target, entry.origin, method=method)
        for action in (ShowPage, PassOn, ShowSitemap):
            startup.require(action)
        for key in ("cms.cache_lifetime", "cms.preview_lifetime"):
            startup.check_range(key, 0)
