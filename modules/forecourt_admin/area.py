"""Where the admin area answers, and its front controller."""

from __future__ import annotations

import re

import werkzeug

from forecourt import Access, Config, Lazy, Request, Result, RouterLoop
from forecourt_admin.audit import Audit
from forecourt_admin.guards import SAFE_METHODS
from forecourt_admin.screens import FormPage

_HOST = re.compile(r"(\[[0-9a-f:.]+\]|[a-z0-9._-]+?)\.?(?::[0-9]{1,5})?")


def host_name(host: str) -> str | None:
    """Return a host with no port, final dot or capitals, or None if it is not a host."""
    try:
        found = _HOST.fullmatch((host if host.isascii() else host.encode("idna").decode()).lower())
    except UnicodeError:
        return None
    return found[1] if found else None


class AdminHost:
    """Keeps the area to `admin.host`, on any port, if that is set."""

    def __init__(self, config: Config) -> None:
        self._host = host_name(config["admin.host"])

    def matches(self, request: Request) -> bool:
        return self._host is None or host_name(request.host) == self._host


class AdminFrontController:
    """The router loop, and an audit entry for a change whose action wrote none itself."""

    def __init__(self, loop: RouterLoop, audit: Lazy[Audit], access: Lazy[Access]) -> None:
        self._loop = loop
        self._audit = audit
        self._access = access

    def dispatch(self, request: Request) -> Result | werkzeug.Response:
        if request.method in SAFE_METHODS:
            return self._loop.dispatch(request)
        sent = f"Sent {request.method} {request.original_path}."
        answer = self._loop.dispatch(request)
        status = answer.status if isinstance(answer, Result) else answer.status_code
        is_refused = status >= 400 or (isinstance(answer, FormPage) and answer.form.errors)
        if not is_refused and self._access().identity and not self._audit()._has_recorded:
            self._audit().record(sent)
        return answer
