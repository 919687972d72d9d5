"""The actions that send a stored page, and the site's error page."""

from __future__ import annotations

from typing import Any

import werkzeug
from werkzeug.exceptions import HTTPException, NotFound

from forecourt import Action, Assets, Head, Lazy, NoRoute, Raw, Redirect, Request, Result
from forecourt_cms.frontend.crawlers import Crawlers
from forecourt_cms.frontend.rendering import PageRenderer
from forecourt_cms.frontend.resolution import Resolution
from forecourt_site import FrontendContext


class ShowPage(Action):
    """Sends what the page steps came to."""

    def __init__(self, resolution: Resolution, renderer: Lazy[PageRenderer]) -> None:
        self._resolution = resolution
        self._renderer = renderer

    def execute(self) -> Result:
        outcome = self._resolution.outcome or NotFound()
        if isinstance(outcome, HTTPException):
            raise outcome
        return outcome if isinstance(outcome, Redirect) else self._renderer().page(outcome)


class PassOn(ShowPage):
    """Sends a 307 or a 308, which exist to take a method and its body along."""

    methods = ("GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
    csrf_exempt = True  # Nothing is changed here, and the target makes its own check.


class ShowErrorPage(NoRoute):
    """Gives a crawler a bare 404 at once, and a person the site's error page, if it has one."""

    def __init__(
        self,
        request: Request,
        crawlers: Crawlers,
        resolution: Lazy[Resolution],
        renderer: Lazy[PageRenderer],
        head: Head,
        assets: Assets,
    ) -> None:
        self._request = request
        self._crawlers = crawlers
        self._resolution = resolution
        self._renderer = renderer
        self._head = head
        self._assets = assets

    def execute(self, *args: Any, **kwargs: Any) -> Result | werkzeug.Response:
        if self._crawlers.includes(self._request.environ.get("HTTP_USER_AGENT", "")):
            return Raw("Not Found\n", status=404, headers={"Vary": "User-Agent"})
        outcome = self._resolution().run(404)
        if isinstance(outcome, Redirect):
            return outcome
        if isinstance(outcome, HTTPException) and not isinstance(outcome, NotFound):
            raise outcome
        if not isinstance(outcome, FrontendContext):
            return super().execute()
        # The action that gave up may have begun a page of its own.
        self._head.clear()
        self._assets.clear()
        return self._renderer().page(outcome).set_header("Vary", "User-Agent")
