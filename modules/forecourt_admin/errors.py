"""The admin area's answers to failures."""

from __future__ import annotations

import werkzeug

from forecourt import ErrorRenderer, Failure, Redirect, Request, Result, Url


class AdminErrors(ErrorRenderer):
    """Sends anyone who is not logged in to the login page."""

    def __init__(self, url: Url) -> None:
        self._url = url

    def render(self, request: Request, failure: Failure) -> Result | werkzeug.Response:
        if failure.status == 401:
            return Redirect(self._url.area("admin", "/login"))
        return super().render(request, failure)
