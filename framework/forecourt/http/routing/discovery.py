"""Finds an area's actions at start-up, in routes.toml and in each module's controllers/."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from typing import Any

from forecourt.config.merge import Merged, spell
from forecourt.config.modules import Module
from forecourt.config.problems import Origin
from forecourt.di.areas import DEFAULT_AREA
from forecourt.di.startup import Startup
from forecourt.http.pipeline import FrontController
from forecourt.http.routing.actions import Action, FunctionAction, NoRoute
from forecourt.http.routing.addresses import check_addresses, siteless
from forecourt.http.routing.formats import RoutesFile, RoutesRules
from forecourt.http.routing.prepared import PreparedActions, holders_of, methods_of, rule_of
from forecourt.http.routing.routers import Route, Routes
from forecourt.http.routing.table import RouteTable
from forecourt.http.url import Links

_Place = tuple[str, Origin]
"""An action's "<controller>/<action>", and where it is written."""

_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


class FindActions:
    """The start-up step that provides an area's routes and its prepared actions."""

    def run(self, startup: Startup) -> None:
        actions = PreparedActions(startup._manager, startup.area)
        startup.provide(PreparedActions, actions)
        startup.provide(Links, _links(startup))
        if not startup.area.serves_requests:
            startup.provide(Routes, Routes())
            return
        _check_front_controller(startup)
        declared = _declared(startup, startup.area.name)
        named = tuple(_named_routes(startup, declared["routes"]))
        found = {module: dict(_controllers(startup, module)) for module in startup.project.modules}
        every: dict[Any, Origin | None] = {NoRoute: None}
        every |= {cls: origin for own in found.values() for cls, (_, origin) in own.items()}
        every |= {route.action: route.origin for route in named}
        routed = {route.action for route in named}
        # A class that replaces an action answers at that action's address, and not at its own.
        wiring = startup._graph.wiring
        elsewhere = {target for action in every for target in wiring.chain(action)[1:]}
        unlisted = elsewhere | _routed(startup, declared["routes"])
        standard = tuple(
            _route(startup, None, f"/{front_name}/{path}", cls, origin)
            for module, own in found.items()
            if (front_name := declared.get(("front_name", module.name)))
            for cls, (path, origin) in own.items()
            if cls not in unlisted
        )
        for module, own in found.items():
            if ("front_name", module.name) not in declared:
                _mention_no_url(startup, module, own, unlisted)
        routes = Routes(named, standard, startup.area.prefix, _handles(declared, found))
        check_addresses(startup, declared, routes)
        startup.provide(Routes, routes)

        def prepare() -> None:
            for action, origin in every.items():
                if action not in elsewhere or action in routed:
                    actions[action] = actions.prepare(
                        action, origin, startup.problems, startup._reporter
                    )

        startup._when_planned.append(prepare)


def _handles(declared: Merged, found: dict[Module, dict[type, _Place]]) -> dict[type, str]:
    handles: dict[type, str] = {}
    for module, own in found.items():
        front_name = declared.get(("front_name", module.name), module.name)
        handles |= {cls: f"{front_name}/{path}".replace("/", ".") for cls, (path, _) in own.items()}
    return handles


def _check_front_controller(startup: Startup) -> None:
    preference = startup._graph.wiring.merged["preferences"][FrontController]
    if preference and hasattr(startup.implementation(FrontController), "dispatch"):
        startup._check_method(FrontController, "dispatch", preference.origin, ("request",))


def _declared(startup: Startup, area: str) -> Merged:
    declarations = startup._declarations
    return declarations.merged(
        "routes.toml", RoutesFile, area, RoutesRules(declarations.references)
    )


def _route(startup: Startup, name: str | None, path: str, action: Any, origin: Origin) -> Route:
    holders = holders_of(startup._graph.wiring, action)
    access = rule_of(holders, "access")
    return Route(name, startup.area.prefix + path, action, methods_of(holders), access, origin)


def _named_routes(startup: Startup, table: Merged) -> Iterator[Route]:
    for name, item in table.items():
        if item.get("disabled"):
            continue
        if missing := [key for key in ("path", "action") if key not in item]:
            fix = 'A route has path = "/brands/<slug>" and action = "package.module:Class".'
            startup.problems.error(item.origin, f"The route `{name}` has no `{missing[0]}`.", fix)
            continue
        try:
            RouteTable({item.get("path"): None})
        except ValueError as error:
            cause = f"The path of the route `{name}` is not a valid rule: {error}."
            fix = "Write each parameter as <name>, <int:name> or <path:name>, and only once."
            startup.problems.error(item["path"].origin, cause, fix)
            continue
        origin = item["action"].origin
        action = startup._declarations.references.load(item.get("action"), origin)
        if callable(action) or isinstance(action, FunctionAction):
            yield _route(startup, name, item.get("path"), action, origin)
        elif action is not None:
            cause = f"The action of the route `{name}` is a {type(action).__name__}."
            startup.problems.error(origin, cause, "Name an action's class, or a function.")


def _controllers(startup: Startup, module: Module) -> Iterator[tuple[type, _Place]]:
    declarations, area = startup._declarations, startup.area.name
    for file in sorted((module.path / "controllers" / area).glob("[!._]*.py")):
        label = declarations.reader.label(file)
        name = f"{module.name}.controllers.{area}.{file.stem}"
        code = declarations.references.module(name, Origin(label))
        classes = [cls for cls in vars(code).values() if isinstance(cls, type)] if code else []
        for cls in classes:
            if cls.__module__ != name or cls.__name__.startswith("_") or inspect.isabstract(cls):
                continue
            is_base = any(cls in other.__mro__[1:] for other in classes)
            origin = Origin(label, cls.__name__)
            if issubclass(cls, Action) and (hasattr(cls, "execute") or not is_base):
                yield cls, (f"{file.stem}/{_WORD_START.sub('_', cls.__name__).lower()}", origin)
            elif hasattr(cls, "execute") and not is_base and cls not in startup._graph.wiring.named:
                cause = f"{spell(cls)} has `execute`, but no URL: it is not an Action."
                startup.problems.warn(origin, cause, "Derive it from forecourt.Action.")


def _routed(startup: Startup, table: Merged) -> set[Any]:
    """Return each action that a route names or named: losing its route gives it no other URL."""
    references = startup._declarations.references
    written = (setting.value for _, item in table.items() for setting in item["action"].history)
    return {found for found in map(references.find, written) if isinstance(found, type)}


def _mention_no_url(
    startup: Startup, module: Module, own: dict[type, _Place], unlisted: set[Any]
) -> None:
    origins = [origin for cls, (_, origin) in own.items() if cls not in unlisted]
    if not origins:
        return
    fix = f'Write front_name = "..." in its etc/{startup.area.name}/routes.toml.'
    routers = (entry.declared["class"].history[-1] for entry in startup.listed("routers"))
    # Its own router, or a forward from an action that has a route, may be the way to them.
    if len(origins) < len(own) or any(each.source.module == module.name for each in routers):
        cause = f"Only a router or a forward can reach {origins[0].key} of {module.name}."
        startup.problems.note(origins[0], f"{cause} It has no standard URL. {fix}")
    else:
        cause = f"The actions of {module.name} have no URL: it has no front name in this area."
        startup.problems.warn(origins[0], cause, fix)


def _links(startup: Startup) -> Links:
    paths = {
        name: startup.areas[area].prefix + item.get("path")
        for area in (DEFAULT_AREA, startup.area.name)
        for name, item in _declared(startup, area)["routes"].items()
        if "path" in item and not item.get("disabled")
    }
    return Links(paths, startup.areas, frozenset(siteless(startup)))
