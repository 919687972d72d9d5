"""Builds links."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, urlencode

from werkzeug.routing import BuildError, Map, MapAdapter, Rule

from forecourt.config.problems import suggest
from forecourt.di.areas import Area
from forecourt.di.scope import Scope
from forecourt.http.site import SiteContext

_PARTS = re.compile(r"([^?#]*)\??([^#]*)(#.*)?", re.DOTALL)
_PLAIN = re.compile(r"[A-Za-z0-9/._-]*")  # nothing to split off or to quote
_SAFE = "%!$&()*+,/:;=@"


class Links:
    """What start-up knows of addresses: the named routes, and the paths that no site prefixes."""

    def __init__(
        self, rules: Mapping[str, str], areas: Mapping[str, Area], siteless: frozenset[str]
    ) -> None:
        self.areas = areas
        self.siteless = siteless
        self._rules = rules
        self._builders: dict[str, MapAdapter] = {}

    def build(self, name: str, params: dict[str, Any]) -> str:
        if name not in self._rules:
            fix = suggest(name, self._rules, 'If a path was meant, start it with "/".')
            raise LookupError(f"There is no route `{name}`. {fix}")
        if name not in self._builders:  # werkzeug compiles a rule slowly, and most go unused
            self._builders[name] = Map([Rule(self._rules[name], endpoint=name)]).bind("")
        try:
            return self._builders[name].build(name, params)
        except BuildError:
            cause = f"The route `{name}` is {self._rules[name]}"
            raise LookupError(f"{cause}. Give a value for each of its parameters.") from None


class Url:
    """Builds links with the mount prefix and the site's. Where there is no request, in full."""

    def __init__(self, site: SiteContext, links: Links, scope: Scope) -> None:
        self.site = site
        self._links = links
        self.has_request = scope.request is not None

    def __call__(self, target: str = "/", /, **params: Any) -> str:
        """Return the link to a path, or to a route by its name. Spare `params` are the query."""
        path = self.path(target, **params)
        return path if self.has_request else self.site.origin + path

    def absolute(self, target: str = "/", /, **params: Any) -> str:
        """Return the link with its scheme and host."""
        if not self.site.origin:
            raise LookupError("There is no request to take a host from. Set `http.base_url`.")
        return self.site.origin + self.path(target, **params)

    def area(self, name: str, path: str = "/", /, **params: Any) -> str:
        """Return the link to a path in an area, whatever that area's front name is."""
        return self(self._links.areas[name].prefix + path, **params)

    def is_siteless(self, path: str) -> bool:
        """Say whether `path` is another area's or a mounted application's, and so no site's."""
        return path[1:].partition("/")[0] in self._links.siteless

    def path(self, target: str = "/", /, **params: Any) -> str:
        """Return the link without scheme and host."""
        if not target.startswith("/"):
            target, params = self._links.build(target, params), {}
        path, query, fragment = "/" + target.lstrip("/"), "", ""
        if not _PLAIN.fullmatch(path):
            parts = _PARTS.fullmatch(path)
            assert parts is not None
            path, query, fragment = (quote(part, _SAFE + "?#") for part in parts.groups(""))
        if params:
            added = urlencode({k: v for k, v in params.items() if v is not None}, doseq=True)
            query = "&".join(filter(None, (query, added)))
        prefix = "" if self.is_siteless(path) else self.site.prefix
        if prefix and path == "/":
            path = ""
        return quote(self.site.mount + prefix) + path + (query and f"?{query}") + fragment
