"""Prepares an action at start-up: how it is built, what it allows and how it is called."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from forecourt.config.merge import spell
from forecourt.config.problems import Origin, Problems
from forecourt.di.areas import Area
from forecourt.di.catalog import is_service
from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Listed
from forecourt.di.report import Reporter
from forecourt.di.signatures import Parameter, split_annotated, split_optional
from forecourt.http.request import Request
from forecourt.http.routing.actions import Action, FunctionAction, NoRoute
from forecourt.http.routing.binding import Field, Filler


@dataclass(frozen=True, slots=True)
class PreparedAction:
    """`methods` is None for the no-route action, which has no checks."""

    name: str
    build: Callable[[Any], Any]
    fillers: tuple[tuple[str, Filler], ...]
    methods: frozenset[str] | None
    access: str | None
    csrf_exempt: bool


class PreparedActions(dict[Any, PreparedAction]):
    """An area's actions. One that only a module's own router knows is prepared on first use."""

    def __init__(self, objects: ObjectManager, area: Area) -> None:
        super().__init__()
        self._objects = objects
        self._area = area

    def __missing__(self, action: Any) -> PreparedAction:
        problems = Problems()
        with self._objects._planning:
            prepared = self.prepare(action, None, problems, Reporter(problems))
        problems.raise_errors()
        if isinstance(action, type):  # A router could make a new function for every request.
            self[action] = prepared
        return prepared

    def prepare(
        self, action: Any, origin: Origin | None, problems: Problems, reporter: Reporter
    ) -> PreparedAction:
        """Check an action and all that it needs, and return it ready to run."""
        graph = self._objects._graph
        if callable(action) and not isinstance(action, type):
            action = FunctionAction(action)
        name = spell(action)

        def fault(cause: str, fix: str) -> None:
            problems.error(origin, f"The action {name} {cause}", fix)

        def inject(parameter: Parameter) -> Filler:
            node, scope = graph.parameter(name, parameter), self._objects._current.get
            reporter.report(node, origin)
            return lambda request, params: node.build(scope())

        build: Callable[[Any], Any]
        if isinstance(action, FunctionAction):
            holders, build, skip = [action], lambda scope: action, 0
        else:
            node = graph.node(action)
            reporter.report(node, origin)
            if node.lifetime in ("process", "area") and node.declared_lifetime:
                fault("is declared to outlive a request.", "Remove its `lifetime`.")
            holders, build, skip = [node.cls, action], node.build, 1  # type: ignore[list-item]

        execute = getattr(holders[0], "execute", None)
        fillers = []
        if not callable(execute) or inspect.iscoroutinefunction(execute):
            fault("has no plain method `execute`.", "Add one, with `def`, that returns a Result.")
        else:
            for parameter in graph.catalog.parameters(execute)[skip:]:
                if parameter.unresolved:
                    cause = f"has an annotation on `{parameter.name}` that cannot be evaluated"
                    fix = "Import that name at run time, and not only under TYPE_CHECKING."
                    fault(f"{cause}: {parameter.unresolved}.", fix)
                elif not parameter.is_variadic:
                    fillers.append((parameter.name, _filler(parameter, None if skip else inject)))

        if action is NoRoute:
            return PreparedAction(name, build, tuple(fillers), None, None, True)
        access = _declared(holders, "access")
        if (access is None and self._area.require_access) or access == "":
            fix = 'Set `access` on it to a resource, to "authenticated" or to "anonymous".'
            fault(f"does not declare `access`, which the {self._area.name} area requires.", fix)
        methods = methods_of(holders)
        return PreparedAction(
            name, build, tuple(fillers), methods, access, bool(_declared(holders, "csrf_exempt"))
        )


def methods_of(holders: list[Any]) -> frozenset[str]:
    """Return the HTTP methods that the first of `holders` to declare any allows."""
    declared = _declared(holders, "methods")
    methods = {method.upper() for method in ([declared] if isinstance(declared, str) else declared)}
    return frozenset(methods | {"HEAD"} if "GET" in methods else methods)


def _declared(holders: list[Any], attribute: str) -> Any:
    """A replacement that says nothing keeps the rules of the action that it replaces."""
    values = (getattr(holder, attribute, None) for holder in holders)
    return next((value for value in values if value is not None), getattr(Action, attribute))


def _filler(parameter: Parameter, inject: Callable[[Parameter], Filler] | None) -> Filler:
    kind = split_optional(parameter.annotation)[0]
    if kind in Request.__mro__[:-1]:
        return lambda request, params: request
    field = Field(parameter)
    bare, extras = split_annotated(kind)
    is_listed = any(isinstance(extra, Listed) for extra in extras)
    if inject and (is_listed or (field.converter is None and is_service(bare))):
        return inject(parameter)
    return field.fill
