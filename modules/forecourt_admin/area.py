"""Where the admin area answers, and its front controller."""

from __future__ import annotations

import werkzeug

from forecourt import Config, Request, Result, RouterLoop


class AdminHost:
    """Keeps the area to `admin.host`, on any port, if that is set."""

    def __init__(self, config: Config) -> None:
        self._host = config["admin.host"].lower()

    def matches(self, request: Request) -> bool:
        host = request.host.lower()
        return not self._host or self._host in (host, host.rpartition(":")[0])


class AdminFrontController:
    """The router loop."""

    def __init__(self, loop: RouterLoop) -> None:
        self._loop = loop

    def dispatch(self, request: Request) -> Result | werkzeug.Response:
        return self._loop.dispatch(request)
