"""Says why no visitor would get a stored page. It is no error: the obstacle may be about to go."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Container, Iterable
from functools import cached_property

from forecourt import Inspector, RouteTable
from forecourt_cms.wildcards import is_wildcard
from forecourt_site import Site

_PLACEHOLDER = re.compile(r"/(<[^/]+>|\{[^/]+\})(?=/|$)")


Domains = Container[str]


def enabled_domains(sites: Iterable[Site]) -> Domains:
    return {domain.url for site in sites for domain in site.domains if domain.enabled}


class Reach:
    """It sees the routes that `forecourt routes` lists, whose stock routers come before `cms`."""

    def __init__(self, inspector: Inspector) -> None:
        self._inspector = inspector

    def obstacle(self, site: Site, language: str, path: str, domains: Domains) -> str | None:
        """Return a sentence or two on what keeps visitors from the page at `path`, or None."""
        if found := _PLACEHOLDER.search(path):
            return f'Its path has {found[1]} as plain text. For a parameter, end it in "/*".'
        if own := site.domain(language):
            url = own.origin + own.prefix
            for segment in path[1:].split("/") if path != "/" else ():
                if (url := f"{url}/{segment}") in domains:
                    return f"Its address belongs to the domain {url}. Choose another path."
        # A route seldom takes all the addresses of a wildcard page.
        if not is_wildcard(path) and (matched := self._routes.match(path)):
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
