"""Renders a page that the cache lacks, and stores it if it is safe to share."""

from __future__ import annotations

import contextlib
import math
from time import time

import werkzeug

from forecourt import Access, Config, Handler, Lazy, Request, Response
from forecourt_page_cache.entries import Entry, conditional, label
from forecourt_page_cache.policy import CachePolicy, parameters
from forecourt_page_cache.shelf import Shelf
from forecourt_page_cache.tracker import READING, Reading
from forecourt_page_cache.watch import Watch
from forecourt_store import StoreUnavailable

STORED = "stored"


class Recorder:
    def __init__(
        self, shelf: Shelf, policy: CachePolicy, access: Lazy[Access], config: Config
    ) -> None:
        self._access = access
        self._shelf = shelf
        self._policy = policy
        self._max_size: int = config["page_cache.max_entry_size"]

    def render(
        self, request: Request, handler: Handler, key: str | None
    ) -> tuple[werkzeug.Response, str]:
        """Return the response, and STORED or why not. `key` is None while the store is away."""
        environ = request.environ
        reading = environ.get(READING)
        if reading is None:
            reading = environ[READING] = Reading()
            with contextlib.suppress(StoreUnavailable):
                reading.since = None if key is None else self._shelf.mark()
        names = [name for name, _ in parameters(environ.get("QUERY_STRING"))]
        watch = Watch(request, self._access(), set(filter(self._policy.ignores, names)))
        try:
            response = handler(request)
        finally:
            watch.end()
            environ[READING] = None

        has_control = Response.peek(response, "Cache-Control") is not None
        _join_lines(response)
        lifetime = self._policy.lifetime(request, response)
        if not lifetime and not has_control:
            return response, "not-public"
        verdict = _unshareable(request, response, watch) if lifetime else "not-public"
        if not verdict:
            if watch.read_cookies_before:
                # What outer middleware made of the cookies may be on the page.
                response.vary.add("Cookie")
            lifetime = _shortened(response, lifetime, reading.deadline)
            label(response, reading.tags)
            verdict = self._obstacle(request, response, watch, reading) or self._keep(
                key, request, response, reading, lifetime
            )
            response = conditional(request, response)
        detail = STORED if verdict == STORED else f"detail={verdict}"
        response.headers.add("Cache-Status", f"Forecourt; fwd=uri-miss; {detail}")
        return response, verdict

    def _obstacle(
        self, request: Request, response: werkzeug.Response, watch: Watch, reading: Reading
    ) -> str:
        if watch.read_ignored:
            return "read-tracking-parameter"
        if len(response.get_data()) > self._max_size:
            return "too-large"
        if "*" in response.vary:
            return "varies-by-everything"
        return reading.refusal or ("head" if request.environ["REQUEST_METHOD"] != "GET" else "")

    def _keep(
        self,
        key: str | None,
        request: Request,
        response: werkzeug.Response,
        reading: Reading,
        lifetime: float,
    ) -> str:
        if lifetime <= 0:
            return "changed-meanwhile"
        vary = response.vary.as_set()
        with contextlib.suppress(StoreUnavailable):
            if key is not None and reading.since is not None:
                entry, tags = Entry.of(response), reading.tags
                kept = self._shelf.keep(key, request, entry, vary, lifetime, tags, reading.since)
                return STORED if kept else "changed-meanwhile"
        return "store-unavailable"


def _join_lines(response: werkzeug.Response) -> None:
    """werkzeug reads only the first line of each of these, and a change drops the others."""
    for name in ("Cache-Control", "Vary"):
        if Response.peek(response, name) and len(lines := response.headers.getlist(name)) > 1:
            response.headers[name] = ", ".join(lines)


def _why_personal(request: Request, response: werkzeug.Response, watch: Watch) -> str:
    environ = request.environ
    if "Set-Cookie" in response.headers:
        return "sets-cookie"
    if watch.read_cookies:
        return "read-cookie"
    if watch.access.known is not None:
        return "known-caller"
    if watch.read_identity:
        return "read-identity"
    # A body fills an action's parameters, and is no part of the key.
    has_body = environ.get("CONTENT_LENGTH", "").strip("0") or "HTTP_TRANSFER_ENCODING" in environ
    return "request-body" if has_body else ""


def _unshareable(request: Request, response: werkzeug.Response, watch: Watch) -> str:
    if reason := _why_personal(request, response, watch):
        # A cache further out must not show it to somebody else either.
        response.headers["Cache-Control"] = "private, no-cache"
        return reason
    return "streamed" if response.direct_passthrough or not response.is_sequence else ""


def _shortened(response: werkzeug.Response, lifetime: float, deadline: float) -> float:
    """Return the seconds left, and tell other caches if a date cuts them short."""
    left = deadline - time()
    if left < math.inf:
        control = response.cache_control
        for directive in ("max_age", "s_maxage"):
            if (getattr(control, directive) or 0) > left:
                setattr(control, directive, max(0, int(left)))
    return min(lifetime, left)
