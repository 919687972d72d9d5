"""Finds the endpoint for a method and a path."""

from __future__ import annotations

import re
from collections.abc import Iterable
from urllib.parse import unquote

from werkzeug.exceptions import NotFound

from forecourt import Area, Request, RouteTable, Startup
from forecourt_rest.cors import Cors, read_cors
from forecourt_rest.descriptions import Descriptions
from forecourt_rest.endpoint import Endpoint, Formats
from forecourt_webapi import Caller, read_api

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


class RestRouter:
    def __init__(
        self, area: Area, routes: RestRoutes, caller: Caller, descriptions: Descriptions
    ) -> None:
        self._start = len(area.prefix)
        self._tables = routes.tables
        self._first_segments = routes.versions | {"", "schema", "docs"}
        self._caller = caller
        self._descriptions = descriptions

    def locate(self, request: Request) -> tuple[str, str, Endpoint | None, dict[str, str]]:
        """Select the site. Return its code, the rest of the path, the endpoint and its values."""
        environ, path, site = request.environ, request.path, ""
        sent = environ.get("RAW_URI") or environ.get("REQUEST_URI") or ""
        if "%2" in sent:
            path = _with_escaped_slashes(path, sent)
        path = path[self._start :] or "/"
        first = path.split("/", 2)[1]
        if first not in self._first_segments:
            site, path = first.replace(SLASH, "/"), path[len(first) + 1 :] or "/"
            if path.split("/", 2)[1] not in self._first_segments:
                raise _no_route(request)
            self._caller.select_site(site)
        table = self._tables.get(request.method)
        if table is None or (found := table.match(path)) is None:
            return site, path, None, {}
        endpoint, from_path = found
        if SLASH in path:
            from_path = {name: text.replace(SLASH, "/") for name, text in from_path.items()}
        return site, path, endpoint, from_path

    def methods(self, request: Request, path: str) -> list[str]:
        """Return the methods that a path from `locate` answers, or raise NotFound."""
        if self._descriptions.has(path):
            return ["GET", "HEAD", "OPTIONS"]
        if found := [method for method, table in self._tables.items() if table.match(path)]:
            return sorted([*found, "OPTIONS"])
        raise _no_route(request)


class PrepareRest:
    """The area's start-up step."""

    def run(self, startup: Startup) -> None:
        api = read_api(startup)
        formats = Formats(api)
        endpoints = [Endpoint(each, formats) for each in api.operations if each.route]
        startup.provide(RestRoutes, RestRoutes(endpoints))
        startup.provide(Cors, read_cors(startup))


def _no_route(request: Request) -> NotFound:
    return NotFound(f"No operation has the address {request.path[:200]}. The schema lists them.")


def _with_escaped_slashes(path: str, sent: str) -> str:
    """Return `path` with SLASH for each %2F in `sent`, the target as it was sent."""
    marked = unquote(_ESCAPED_SLASH.sub(SLASH, sent.partition("?")[0]))[-len(path) :]
    return marked if marked[:1] == "/" and marked.replace(SLASH, "/") == path else path
