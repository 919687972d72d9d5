"""Lists an area's routes."""

from __future__ import annotations

from typing import Any

from forecourt.config.merge import spell
from forecourt.http.routing.routers import Routes
from forecourt.introspection.declared import Data, origin_data
from forecourt.introspection.explain import looking
from forecourt.introspection.objects import Objects


def list_routes(objects: Objects) -> list[Data]:
    """Return an area's routes: the stock routers', and those that modules report."""
    manager, wiring = objects.manager, objects.wiring
    routes = manager.get(Routes)
    found: list[dict[str, Any]] = [
        {
            "path": route.path,
            "methods": route.methods,
            "target": wiring.chain(route.action)[-1],
            "access": route.access,
            "name": route.name,
            "origin": route.origin,
        }
        for route in routes.named + routes.standard
    ]
    routers = [
        e for e in objects.listed("routers") if hasattr(objects.node(e.target).cls, "routes")
    ]
    with looking(manager):
        for entry in routers + objects.listed("route_sources"):
            if not objects.node(entry.target).needs_request:
                reported = manager.get(entry.target).routes()
                found += [{"origin": entry.origin} | route for route in reported]
    return [
        {
            "area": wiring.area,
            "path": route["path"],
            "methods": sorted(route.get("methods", ("GET", "HEAD"))),
            "target": spell(route["target"]),
            "access": route.get("access"),
            "name": route.get("name"),
            "origin": origin_data(route["origin"]),
        }
        for route in sorted(found, key=lambda route: str(route["path"]))
    ]
