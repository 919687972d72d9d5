"""What is done to every request on its way in, and to every response on its way out."""

from __future__ import annotations

import os
import re
from time import perf_counter
from typing import Any

from werkzeug.exceptions import BadRequest

from forecourt.config.values import Config
from forecourt.http.hosts import HOST
from forecourt.http.proxies import Networks, apply_forwarded
from forecourt.http.response import HeaderList

REQUEST_ID = "forecourt.request_id"
PRIVILEGED = "forecourt.privileged"
_STARTED = "forecourt.started"
_GIVEN_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
_SECURITY_HEADERS = (
    ("X-Content-Type-Options", "nosniff"),
    ("X-Frame-Options", "SAMEORIGIN"),
    ("Referrer-Policy", "strict-origin-when-cross-origin"),
)
_CACHE_HEADERS = ("cache-control", "expires", "surrogate-control", "cdn-cache-control")


class Edge:
    def __init__(self, config: Config) -> None:
        proxies = config["http.trusted_proxies"]
        self._trusted = Networks(proxies) if proxies else None
        self._mount = config["http.mount"].rstrip("/").encode().decode("latin1")
        self._is_timed = config["mode"] == "developer"
        self._has_work = bool(proxies or self._mount or self._is_timed)
        own = {name.lower(): (name, value) for name, value in config["http.headers"].items()}
        stock = {name.lower(): (name, value) for name, value in _SECURITY_HEADERS}
        self._headers = [header for header in (stock | own).values() if header[1]]
        self._names = frozenset(name.lower() for name, _ in self._headers) | {"x-request-id"}
        self._ids: list[str] = []
        os.register_at_fork(after_in_child=self._ids.clear)  # or workers would hand out the same
        self._hsts = config["http.hsts"]
        self.hosts = tuple(host.lower() for host in config["http.allowed_hosts"])

    def enter(self, environ: dict[str, Any]) -> None:
        """Give the request its id, its client's address and its mount prefix."""
        try:
            environ[REQUEST_ID] = self._ids.pop()
        except IndexError:  # One system call makes the ids of many requests.
            environ[REQUEST_ID], *spare = os.urandom(8 * 128).hex(" ", 8).split()
            self._ids.extend(spare)
        if not self._has_work:
            return
        if self._is_timed:
            environ[_STARTED] = perf_counter()
        if self._trusted is not None and environ.get("REMOTE_ADDR") in self._trusted:
            if _GIVEN_ID.fullmatch(given := environ.get("HTTP_X_REQUEST_ID", "")):
                environ[REQUEST_ID] = given
            apply_forwarded(environ, self._trusted)
        if self._mount and not environ.get("SCRIPT_NAME"):
            environ["SCRIPT_NAME"], path = self._mount, environ.get("PATH_INFO", "")
            if f"{path}/".startswith(f"{self._mount}/"):  # unless a proxy has taken it off
                environ["PATH_INFO"] = path.removeprefix(self._mount)

    def check_host(self, environ: dict[str, Any]) -> None:
        """Raise BadRequest unless the host is allowed. ".shop.test" covers its subdomains too."""
        found = HOST.fullmatch(environ.get("HTTP_HOST", "")[:300].lower())
        name = found[1].removesuffix(".") if found else ""
        for allowed in self.hosts:
            if name and (name == allowed or (allowed[0] == "." and f".{name}".endswith(allowed))):
                return
        raise BadRequest("This site does not answer on that host. See `http.allowed_hosts`.")

    def leave(self, environ: dict[str, Any], headers: HeaderList) -> HeaderList:
        """Return `headers` with the request's id, and the configured ones that they lack."""
        added = self._headers.copy()
        added.append(("X-Request-Id", environ[REQUEST_ID]))
        for name, _ in headers:
            if name.lower() in self._names:
                added = [header for header in added if header[0].lower() != name.lower()]
        if self._hsts and environ.get("wsgi.url_scheme") == "https":
            added.append(("Strict-Transport-Security", f"max-age={self._hsts}"))
        if self._is_timed:
            elapsed = (perf_counter() - environ[_STARTED]) * 1000
            added.append(("Server-Timing", f"app;dur={elapsed:.2f}"))
        if PRIVILEGED in environ:
            # What only an allowed address may see must not be kept and shown to others.
            headers = [header for header in headers if header[0].lower() not in _CACHE_HEADERS]
            added.append(("Cache-Control", "no-store"))
        return headers + added
