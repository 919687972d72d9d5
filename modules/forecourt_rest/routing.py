"""Finds the endpoint for a method and a path."""

from __future__ import annotations

import re
from collections.abc import Iterable
from urllib.parse import unquote

from forecourt import Request, RouteTable, Startup
from forecourt_rest.cors import Cors, read_cors
from forecourt_rest.endpoint import Endpoint, Formats
from forecourt_webapi import read_api

SLASH = "\0"
"""Stands for %2F while a path is matched. The core refuses a path that has a real one."""

_ESCAPED_SLASH = re.compile("%2[Ff]")


class RestRoutes:
    """A table for each method, so that `POST /a/search` does not hide `GET /a/<id>`."""

    def __init__(self, endpoints: Iterable[Endpoint]) -> None:
        rules: dict[str, dict[str, Endpoint]] = {}
        for endpoint in endpoints:
            rules.setdefault(endpoint.method, {})[endpoint.rule] = endpoint
        self.tables = {method: RouteTable(table) for method, table in rules.items()}
        if "GET" in self.tables:
            self.tables["HEAD"] = self.tables["GET"]
        self.versions = frozenset(rule.split("/")[1] for table in rules.values() for rule in table)

    def methods(self, path: str) -> list[str]:
        """Return the methods that `path` answers."""
        found = [method for method, table in self.tables.items() if table.match(path)]
        return sorted([*found, "OPTIONS"]) if found else []


class PrepareRest:
    """The area's start-up step."""

    def run(self, startup: Startup) -> None:
        api = read_api(startup)
        formats = Formats(api)
        endpoints = [Endpoint(each, formats) for each in api.operations if each.route]
        startup.provide(RestRoutes, RestRoutes(endpoints))
        startup.provide(Cors, read_cors(startup))


def with_escaped_slashes(request: Request, sent: str) -> str:
    """Return the request's path with SLASH for each %2F in `sent`, the target as it was sent."""
    path = request.path
    marked = unquote(_ESCAPED_SLASH.sub(SLASH, sent.partition("?")[0]))[-len(path) :]
    return marked if marked[:1] == "/" and marked.replace(SLASH, "/") == path else path
