"""The `cms` router."""

from __future__ import annotations

from typing import Any

from werkzeug.exceptions import NotFound

from forecourt import Lazy, Match, Redirect, Request
from forecourt_cms.frontend.actions import PassOn, ShowPage
from forecourt_cms.frontend.resolution import Resolution
from forecourt_cms.frontend.sitemap import PATH, ShowSitemap


class CmsRouter:
    """Runs the page steps, and declines if they find nothing."""

    def __init__(self, resolution: Lazy[Resolution]) -> None:
        self._resolution = resolution

    def match(self, request: Request) -> Match | None:
        if request.path == PATH:
            return Match(ShowSitemap)
        outcome = self._resolution().run()
        if isinstance(outcome, Redirect) and outcome.status in (307, 308):
            return Match(PassOn)
        return None if outcome is None or isinstance(outcome, NotFound) else Match(ShowPage)

    def explain(self, request: Request) -> list[dict[str, Any]]:
        trail: list[dict[str, Any]] = []
        if request.path != PATH and isinstance(self._resolution().run(trail=trail), NotFound):
            trail[-1] |= {"outcome": "no page here", "final": False}
        return trail
