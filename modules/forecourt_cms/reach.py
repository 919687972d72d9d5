"""Says why no visitor would get a stored page. It is no error: the obstacle may be about to go."""

from __future__ import annotations

import contextlib
import re
from functools import cached_property

from forecourt import Inspector, RouteTable
from forecourt_site import Site

_PLACEHOLDER = re.compile(r"/(<[^/]+>|\{[^/]+\})(?=/|$)")


class Reach:
    """It sees the routes that `forecourt routes` lists, whose stock routers come before `cms`."""

    def __init__(self, inspector: Inspector) -> None:
        self._inspector = inspector

    def obstacle(self, site: Site, language: str, path: str) -> str | None:
        """Return a sentence or two on what keeps visitors from the page at `path`, or None."""
        if found := _PLACEHOLDER.search(path):
            return f'Its path has {found[1]} as plain text. For a parameter, end it in "/*".'
        if own := site.domain(language):
            for other in site.domains:
                is_nearer = other.origin == own.origin and len(other.prefix) > len(own.prefix)
                is_under = f"{own.prefix}{path}/".startswith(f"{other.prefix}/")
                if other.enabled and is_nearer and is_under:
                    return f"Its address belongs to the domain {other.url}. Choose another path."
        if matched := self._routes.match(path):
            return f"{matched[0]} answers {path} first. Remove that, or choose another path."
        return None

    @cached_property
    def _routes(self) -> RouteTable[str]:
        rules = {}
        for route in self._inspector.routes("frontend"):
            path, owner = route["path"], route["origin"]["file"]
            if route["name"] is None:  # A standard URL, or a file page with its optional segments.
                path = path.partition("[")[0]
            with contextlib.suppress(ValueError):  # A module may list a path in its own syntax.
                if "<" not in path or (route["name"] and RouteTable({path: owner})):
                    rules[path] = owner
            while route["name"] is None and "<" not in path and path.endswith("/index"):
                path = path.removesuffix("/index")
                rules[path] = owner
        return RouteTable(rules)
