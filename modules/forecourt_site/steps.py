"""The stock entries of `[lists.site_steps]`."""

from __future__ import annotations

import unicodedata
from urllib.parse import quote

from werkzeug.exceptions import NotFound

from forecourt import Config, Redirect, Request
from forecourt_site.addresses import INDEX_FILES, canonical_host
from forecourt_site.directory import SiteDirectory
from forecourt_site.records import Domain
from forecourt_site.state import FrontendState

_FIX = ' Give a site a domain with this host and port, or the domain "/", which matches any host.'


class ParseUrl:
    """Gives the path a leading slash and no final one, and reads an index file as its folder."""

    def run(self, state: FrontendState) -> None:
        path = state.path.strip("/")
        if "index.p" in path and f"/{path}".endswith(INDEX_FILES):
            path = path.rpartition("/")[0].rstrip("/")
        state.path = "/" + path


class ResolveSite:
    """Finds the domain: an exact host before any host, and the longest prefix first."""

    def __init__(self, directory: SiteDirectory, config: Config) -> None:
        self._lookup = directory._current
        self._redirects: bool = config["site.redirect_default_site"]
        self._explains: bool = config["mode"] == "developer"

    def run(self, state: FrontendState) -> Redirect | NotFound | None:
        lookup, request, found = self._lookup(), state.request, None
        if lookup.has_hosts:
            scheme, host = request.environ["wsgi.url_scheme"], request.environ.get("HTTP_HOST")
            found = lookup.on_host(scheme, host or request.host, state.path)
        found = found or lookup.on_any_host(state.path)
        if found is not None:
            state.site, state.domain = found
            state.locale = found[1].language
            return None
        domain = lookup.default.domain()
        if self._redirects and domain and not _is_hidden_by_a_proxy(request, domain):
            return _redirect(request, domain)
        return NotFound("No site answers at this address." + (_FIX if self._explains else ""))


class NormalizeDomainPath:
    """Takes the domain's prefix off the path, once."""

    def run(self, state: FrontendState) -> None:
        if state.domain is not None and state.domain.prefix:
            state.path = _without(state.domain.prefix, state.path)


def _without(prefix: str, path: str) -> str:
    depth = prefix.count("/") + 1
    segments = path.split("/", depth)
    if unicodedata.normalize("NFC", "/".join(segments[:depth])) != prefix:
        return path
    return "/" + "".join(segments[depth:]).lstrip("/")


def _is_hidden_by_a_proxy(request: Request, domain: Domain) -> bool:
    """An untrusted proxy that rewrites Host would bring the visitor back here for ever."""
    scheme, _, host = domain.origin.partition("://")
    claimed = request.environ.get("HTTP_X_FORWARDED_HOST", "").rpartition(",")[2].strip()
    return canonical_host(scheme, claimed) == host


def _redirect(request: Request, domain: Domain) -> Redirect:
    rest = _without(domain.prefix, request.path)
    path = request.root_path + domain.prefix + ("" if domain.prefix and rest == "/" else rest)
    url = domain.origin + quote(path, "/!$&'()*+,:;=@")
    query = request.query_string.decode().replace("#", "%23")
    return Redirect(f"{url}?{query}" if query else url)
