"""Answers from the cache where it can, and has the page rendered where it cannot."""

from __future__ import annotations

import werkzeug

from forecourt import Access, Config, Handler, Lazy, Request, Response
from forecourt_page_cache.backlog import Backlog
from forecourt_page_cache.entries import Entry, conditional
from forecourt_page_cache.policy import CachePolicy
from forecourt_page_cache.recording import STORED, Recorder
from forecourt_page_cache.shelf import Shelf
from forecourt_page_cache.tracker import READING
from forecourt_page_cache.turns import Turns
from forecourt_store import StoreUnavailable

_REMEMBERED = 8192


class CacheMiddleware:
    def __init__(
        self,
        policy: CachePolicy,
        shelf: Shelf,
        backlog: Backlog,
        recorder: Recorder,
        turns: Turns,
        access: Lazy[Access],
        config: Config,
    ) -> None:
        self._policy = policy
        self._shelf = shelf
        self._backlog = backlog
        self._recorder = recorder
        self._turns = turns
        self._access = access
        self._honours_reload = config["mode"] == "developer"
        # Hints that save work and never change an answer. They hold hashes, so they stay small.
        self._plain: set[int] = set()
        self._unstored: set[int] = set()

    def process(self, request: Request, handler: Handler) -> werkzeug.Response:
        environ = request.environ
        if request.method not in ("GET", "HEAD"):
            return handler(request)
        address = hash((environ.get("HTTP_HOST"), request.original_path))
        if address in self._plain:
            # It last answered with no Cache-Control, so the store is not even asked.
            environ[READING] = None
            response = handler(request)
            if Response.peek(response, "Cache-Control") is not None:
                self._plain.discard(address)
                _keep_private(response)
            return response
        if (
            "HTTP_AUTHORIZATION" in environ
            or request.is_privileged
            or self._access().known is not None
            or self._policy.bypasses(request)
        ):
            return self._bypass(request, handler)

        key = self._policy.key(request)
        try:
            entry, is_away = self._find(key, request), False
        except StoreUnavailable:
            entry, is_away = None, True
        if is_away:  # Not in `except`, or a page's own error would be reported as its sequel.
            return self._render(request, handler, None, address)
        if entry is None and hash(key) in self._unstored:
            return self._render(request, handler, key, address)
        if entry is None:
            with self._turns.first(key):
                entry = self._find_again(key, request)
                if entry is None:
                    return self._render(request, handler, key, address)
        return conditional(request, entry.response())

    def _find(self, key: str, request: Request) -> Entry | None:
        if self._honours_reload and _is_reload(request):
            return None
        is_settled = self._backlog.is_settled()
        entry = self._shelf.find(key, request)
        if entry is None or is_settled:
            return entry
        self._backlog.settle()
        return self._shelf.find(key, request)

    def _find_again(self, key: str, request: Request) -> Entry | None:
        try:
            return self._find(key, request)
        except StoreUnavailable:
            return None

    def _render(
        self, request: Request, handler: Handler, key: str | None, address: int
    ) -> werkzeug.Response:
        response, verdict = self._recorder.render(request, handler, key)
        if verdict in (STORED, "changed-meanwhile", "head"):
            self._unstored.discard(hash(key))
        elif response.status_code == 200 and Response.peek(response, "Cache-Control") is None:
            _remember(self._plain, address)
        elif response.status_code == 200:
            _remember(self._unstored, hash(key))  # Nobody gains by waiting for its render.
        return response

    def _bypass(self, request: Request, handler: Handler) -> werkzeug.Response:
        request.environ[READING] = None
        response = handler(request)
        if Response.peek(response, "Cache-Control") is not None:
            response.headers.add("Cache-Status", "Forecourt; fwd=bypass")
            _keep_private(response)
        return response


def _keep_private(response: werkzeug.Response) -> None:
    """Nothing watched this render, and it may show who asked."""
    if "public" in ",".join(response.headers.getlist("Cache-Control")).lower():
        response.headers["Cache-Control"] = "private, no-cache"


def _remember(hints: set[int], item: int) -> None:
    if len(hints) >= _REMEMBERED:
        hints.clear()
    hints.add(item)


def _is_reload(request: Request) -> bool:
    return request.environ.get("HTTP_CACHE_CONTROL") in ("no-cache", "max-age=0")
