"""The stock routers: `routes`, `standard` and `noroute`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from werkzeug.exceptions import MethodNotAllowed

from forecourt.config.problems import Origin
from forecourt.http.request import Request
from forecourt.http.routing.actions import Match, NoRoute
from forecourt.http.routing.table import RouteTable


@dataclass(frozen=True)
class Route:
    """An address of an action. `name` is None for a standard URL; `path` has the area's prefix."""

    name: str | None
    path: str
    action: Any
    methods: frozenset[str]
    access: str | None
    origin: Origin


@dataclass(frozen=True)
class Routes:
    """Every address that the stock routers of an area answer."""

    named: tuple[Route, ...] = ()
    standard: tuple[Route, ...] = ()
    prefix: str = ""
    handles: Mapping[Any, str] = field(default_factory=dict)
    """Each controller's action, with its "<front>.<controller>.<action>"."""


class RoutesRouter:
    """Matches the werkzeug rules under `[routes]` in routes.toml."""

    def __init__(self, routes: Routes) -> None:
        by_path: dict[str, list[Route]] = {}
        for route in routes.named:
            by_path.setdefault(RouteTable.normalized(route.path), []).append(route)
        self._match = RouteTable(by_path).match

    def match(self, request: Request) -> Match | None:
        found = self._match(request.path)
        if found is None:
            return None
        routes, params = found
        for route in routes:
            if len(routes) == 1 or request.method in route.methods:
                return Match(route.action, params)
        raise MethodNotAllowed(sorted({method for route in routes for method in route.methods}))


class StandardRouter:
    """Matches /front_name/controller/action/key/value/..., where a missing part is `index`."""

    def __init__(self, routes: Routes) -> None:
        self._actions: Mapping[str, Any] = {route.path: route.action for route in routes.standard}
        self._depth = routes.prefix.count("/") + 4
        self._whole: dict[str, Any] = {}
        for path, action in self._actions.items():
            self._whole[path] = self._whole[f"{path}/"] = action
            while path.endswith("/index") and path != routes.prefix:
                path = path.removesuffix("/index")
                self._whole[path] = self._whole[f"{path}/"] = action

    def match(self, request: Request) -> Match | None:
        path = request.path
        if path in self._whole:
            return Match(self._whole[path])
        segments = path.removesuffix("/").split("/")
        action = self._actions.get("/".join(segments[: self._depth]))
        rest = segments[self._depth :]
        if action is None or len(rest) % 2:
            return None
        return Match(action, dict(zip(rest[::2], rest[1::2], strict=True)))


class NoRouteRouter:
    """Matches everything, with the no-route action."""

    def match(self, request: Request) -> Match:
        return Match(NoRoute)
