"""Decides which requests the cache answers, under which key, and how long it keeps a response."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Iterable, Sequence
from typing import Annotated, Protocol
from urllib.parse import unquote_plus

import werkzeug

from forecourt import Config, Lazy, Listed, Request, SiteContext


class CacheKeyPart(Protocol):
    """An entry of `[lists.cache_key_parts]`: something else that pages differ by."""

    def part(self, request: Request) -> str: ...


class CachePolicy:
    """Replace it with a preference. What is unsafe to share is refused whatever this says."""

    def __init__(
        self,
        config: Config,
        site: Lazy[SiteContext],
        parts: Annotated[Sequence[Lazy[CacheKeyPart]], Listed("cache_key_parts")],
    ) -> None:
        self._site = site
        self._parts = parts
        self._max_lifetime: int = config["page_cache.max_lifetime"]
        self._tracking = _any_of(config["page_cache.tracking_parameters"])
        self._bypassing = _any_of(config["page_cache.bypass_parameters"])

    def bypasses(self, request: Request) -> bool:
        """Say whether a GET is neither answered from the cache nor stored."""
        query = request.environ.get("QUERY_STRING")
        return bool(query) and any(self._bypassing.match(name) for name, _ in parameters(query))

    def ignores(self, parameter: str) -> bool:
        """Say whether a query parameter is left out of the key."""
        return self._tracking.match(parameter) is not None

    def key(self, request: Request) -> str:
        """Return a text that is the same only for requests that get the same page."""
        site, query = self._site(), request.environ.get("QUERY_STRING", "")
        if query:
            kept = [pair for pair in parameters(query) if not self.ignores(pair[0])]
            query = "&".join(raw for _, raw in sorted(kept, key=lambda pair: pair[0]))
        fields = [request.scheme, request.host.lower(), request.root_path, request.original_path]
        fields += (query, site.site or "", site.locale, site.theme)
        fields += [part().part(request) for part in self._parts]
        return "\0".join(fields)

    def lifetime(self, request: Request, response: werkzeug.Response) -> float:
        """Return the seconds for which `response` may be kept, or 0."""
        control = response.cache_control
        if response.status_code != 200 or not control.public:
            return 0
        if any(name.lower() in ("private", "no-store", "no-cache") for name in control):
            return 0
        seconds = control.s_maxage if "s-maxage" in control else control.max_age
        return max(0, min(seconds or 0, self._max_lifetime))


def parameters(query: str | None) -> list[tuple[str, str]]:
    """Return each parameter's name, with its text as it was sent."""
    return [(unquote_plus(raw.partition("=")[0]), raw) for raw in (query or "").split("&") if raw]


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    return re.compile("|".join(map(fnmatch.translate, patterns)) or "(?!)")
