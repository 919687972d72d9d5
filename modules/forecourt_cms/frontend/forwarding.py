"""Turns a stored redirect into an answer, unless that would bring the visitor back."""

from __future__ import annotations

import logging
from urllib.parse import unquote, urlsplit

from forecourt import Redirect, Request, Url
from forecourt_cms.published import PublishedPages
from forecourt_cms.records import StoredRedirect
from forecourt_cms.redirects import MOST_HOPS
from forecourt_cms.targets import lead, split
from forecourt_site import FrontendState


class Forwarding:
    """Saving refuses the loops that it can see. Others depend on the host, a path or a date."""

    def __init__(self, published: PublishedPages, url: Url, log: logging.Logger) -> None:
        self._published = published
        self._url = url
        self._log = log

    def redirect(self, found: StoredRedirect, state: FrontendState) -> Redirect | None:
        """Return None if the redirect is to be passed over."""
        target = lead(found.path, found.target, state.path)
        first = _step(found, state.path, state)
        if target is None or first is None:
            return None
        if self._goes_round(first, found, state):
            self._log.warning(
                "The redirect from %a to %a is passed over, as it would go round. Change it.",
                found.path,
                found.target,
            )
            return None
        url = _with_query(self._url(target) if target[0] == "/" else target, state.request)
        # A browser would keep a 301 for ever, and go round once the page has moved back.
        return Redirect(url, status=found.status, headers={"Cache-Control": "no-cache"})

    def _goes_round(self, path: str, first: StoredRedirect, state: FrontendState) -> bool:
        seen = {state.path}
        while path.startswith("/") and path not in seen:
            if len(seen) > MOST_HOPS:
                return True
            seen.add(path)
            path = self._following(path, first, state)
        # A loop further on is broken where the visitor enters it.
        return path == state.path

    def _following(self, path: str, first: StoredRedirect, state: FrontendState) -> str:
        for found in self._published._candidates(first.site, first.language, path):
            if not isinstance(found, StoredRedirect):
                break
            if (following := _step(found, path, state)) is not None:
                return following
        return ""


def _step(redirect: StoredRedirect, path: str, state: FrontendState) -> str | None:
    """Return the path or the foreign URL that `path` is taken to, or None if it is left alone."""
    target = lead(redirect.path, _local(split(redirect.target)[0], state), path)
    return target and (unquote(target).rstrip("/") or "/")


def _local(target: str, state: FrontendState) -> str:
    """Read a full URL on the request's own domain as its path. The scheme makes no difference."""
    parts, request = urlsplit(target), state.request
    own_port = {"http": ":80", "https": ":443"}.get(parts.scheme, "")
    if parts.netloc.lower().removesuffix(own_port) != request.host.lower():
        return target
    start = request.root_path + (state.domain.prefix if state.domain else "")
    path = unquote(parts.path)
    return (path.removeprefix(start) or "/") if f"{path}/".startswith(f"{start}/") else target


def _with_query(url: str, request: Request) -> str:
    query = request.query_string.decode().replace("#", "%23")
    base, mark, fragment = url.partition("#")
    return f"{base}{'&' if '?' in base else '?'}{query}{mark}{fragment}" if query else url
