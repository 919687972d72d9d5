"""Checks at start-up that each address has one action, and that a request can get there."""

from __future__ import annotations

import re
from collections.abc import Iterator

from forecourt.config.merge import Merged, spell
from forecourt.di.areas import DEFAULT_AREA
from forecourt.di.signatures import EMPTY, split_optional
from forecourt.di.startup import Startup
from forecourt.http.origin import SAFE_METHODS
from forecourt.http.request import Request
from forecourt.http.routing.binding import Field
from forecourt.http.routing.prepared import execute_parameters
from forecourt.http.routing.routers import Route, Routes
from forecourt.http.routing.table import RouteTable

_PLACEHOLDER = re.compile(r"<(?:string:)?([^<>]*:)?(\w+)>")


def check_addresses(startup: Startup, declared: Merged, routes: Routes) -> None:
    """`declared` is the area's merged routes.toml."""
    for rival, route in _rivals(routes):
        startup.problems.error(
            route.origin,
            f"Two actions answer {route.path}: {spell(rival.action)} and {spell(route.action)}.",
            "Move one of them. To replace an action, give it a preference in a di.toml.",
            [str(rival.origin), str(route.origin)],
        )
    for route in routes.named + routes.standard:
        _check_parameters(startup, route)
    if ownerless := declared["front_name", None]:
        cause = "This hits nothing: a front name belongs to its module."
        startup.problems.warn(ownerless.origin, cause, "Give the action a path under [routes].")
    if startup.area.name == DEFAULT_AREA:
        _check_first_segments(startup, declared, routes)


def siteless(startup: Startup) -> dict[str, str]:
    """Return the first segments that are not the frontend's, each with what has it."""
    areas = (area for area in startup.areas.values() if area.front_name)
    mounts = {entry.name: spell(entry.target) for entry in startup.listed("mounts")}
    return mounts | {area.front_name: f"the {area.name} area" for area in areas}


def _rivals(routes: Routes) -> Iterator[tuple[Route, Route]]:
    seen: dict[str, list[Route]] = {}
    for route in routes.named:
        path = RouteTable.normalized(route.path)
        rivals = seen.setdefault(_PLACEHOLDER.sub(r"<\1>", path), [])
        for rival in rivals:
            if rival.methods & route.methods or RouteTable.normalized(rival.path) != path:
                yield rival, route
        rivals.append(route)
    for route in routes.standard:
        paths = [route.path]
        while paths[-1].endswith("/index") and paths[-1] != routes.prefix:
            paths.append(paths[-1].removesuffix("/index"))
        yield from ((rival, route) for path in paths for rival in seen.get(path or "/", ()))
        seen.setdefault(route.path, []).append(route)


def _check_parameters(startup: Startup, route: Route) -> None:
    cls = startup.implementation(route.action)
    parameters = [
        parameter
        for parameter in execute_parameters(startup._graph.catalog, cls)
        if split_optional(parameter.annotation)[0] not in Request.__mro__[:-1]
    ]
    given = [found[2] for found in _PLACEHOLDER.finditer(route.path)]
    spare = [name for name in given if name not in {each.name for each in parameters}]
    for parameter in parameters:
        name, is_optional = parameter.name, split_optional(parameter.annotation)[1]
        if parameter.default is not EMPTY or is_optional or name in given:
            continue
        if Field(parameter).converter is None:
            startup.problems.warn(
                route.origin,
                f"{route.path} always answers 400: no address can give `{name}` "
                f"of {spell(cls)}, which is a {spell(parameter.annotation)}.",
                "Take a service in the constructor, and a visitor's data as plain values.",
            )
        elif spare and route.methods <= SAFE_METHODS:
            cause = f"The route `{route.name}` gives `{spare[0]}`, but its action takes `{name}`."
            startup.problems.warn(route.origin, cause, "Use one name in both.")


def _check_first_segments(startup: Startup, declared: Merged, routes: Routes) -> None:
    taken, problems = siteless(startup), startup.problems
    for key, item in declared.items():
        if key != "routes" and item.value in taken:
            cause = f'The front name "{item.value}" cannot be reached: {taken[item.value]} has it.'
            problems.error(item.origin, cause, "Choose another front name.")
    # What an area's resolver declines falls to the frontend.
    shared = {area.front_name for area in startup.areas.values() if area.resolver}
    for route in routes.named:
        if (first := route.path.split("/")[1]) in taken and first not in shared:
            cause = f"The route `{route.name}` cannot be reached: {taken[first]} has /{first}."
            problems.warn(route.origin, cause, "Choose another path, or move it to that area.")
    mounts = {entry.name: entry.target for entry in startup.listed("mounts")}
    for area in startup.areas.values():
        if area.front_name in mounts:
            owner = spell(mounts[area.front_name])
            cause = f"The area {area.name} cannot be reached: {owner} has {area.prefix}."
            problems.warn(area.origin, cause, "Choose another front name.")
