"""Prepares an action at start-up: how it is built, what it allows and how it is called."""

from __future__ import annotations

import dis
import inspect
import re
from collections.abc import Callable, Set
from dataclasses import dataclass
from typing import Any

import msgspec

from forecourt.config.merge import spell
from forecourt.config.problems import Origin, Problems
from forecourt.di.areas import Area
from forecourt.di.catalog import Catalog, is_service
from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Listed
from forecourt.di.methods import is_asynchronous, takes_self
from forecourt.di.report import Reporter
from forecourt.di.signatures import Parameter, split_annotated, split_optional
from forecourt.di.wiring import Wiring
from forecourt.http.request import Request
from forecourt.http.routing.actions import Action, FunctionAction, NoRoute
from forecourt.http.routing.binding import Field, Filler

_METHOD = re.compile(r"[A-Za-z-]+")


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
        is_function = isinstance(action, FunctionAction)
        if is_function:
            build = lambda scope: action  # noqa: E731
        else:
            node = graph.node(action)
            reporter.report(node, origin)
            if node.lifetime in ("process", "area") and node.declared_lifetime:
                fault("is declared to outlive a request.", "Remove its `lifetime`.")
            if unset := _never_set(node.cls):
                cause = f"The action {name} declares `{unset}`, and nothing sets it."
                problems.warn(origin, cause, "To have it injected, put @dataclass on the class.")
            build = node.build

        holders = holders_of(graph.wiring, action)
        execute = getattr(holders[0], "execute", None)
        if not callable(execute) or is_asynchronous(execute):
            fault("has no plain method `execute`.", "Add one, with `def`, that returns a Result.")
        fillers = []
        for parameter in execute_parameters(graph.catalog, holders[0]):
            if found := _unfillable(parameter):
                fault(*found)
            else:
                filler = _filler(parameter, inject if is_function else None)
                fillers.append((parameter.name, filler))

        if action is NoRoute:
            return PreparedAction(name, build, tuple(fillers), None, None, True)
        access, methods = rule_of(holders, "access"), methods_of(holders)
        fix = 'Set `access` on it to a resource, to "authenticated" or to "anonymous".'
        if (access is None and self._area.require_access) or access == "":
            fault(f"does not declare `access`, which the {self._area.name} area requires.", fix)
        elif not isinstance(access, str | None):
            fault(f"has access = {access!r}.", fix)
        if not methods:
            fix = 'List them one by one, as in methods = ("GET", "POST").'
            fault(f"has methods = {rule_of(holders, 'methods')!r}.", fix)
        return PreparedAction(
            name, build, tuple(fillers), methods, access, bool(rule_of(holders, "csrf_exempt"))
        )


def holders_of(wiring: Wiring, action: Any) -> list[Any]:
    """Return the class that runs for `action`, then each that it replaces."""
    if isinstance(action, FunctionAction):
        return [action]
    return [wiring.class_of(key) for key in reversed(wiring.chain(action))]


def methods_of(holders: list[Any]) -> frozenset[str]:
    """Return the HTTP methods that `holders` allow, or none if they are not well written."""
    declared = rule_of(holders, "methods")
    names = list(declared) if isinstance(declared, (tuple, list, Set)) else [declared]
    if not all(isinstance(name, str) and _METHOD.fullmatch(name) for name in names):
        return frozenset()
    methods = {name.upper() for name in names}
    return frozenset(methods | {"HEAD"} if "GET" in methods else methods)


def rule_of(holders: list[Any], attribute: str) -> Any:
    """A replacement that says nothing keeps the rules of the action that it replaces."""
    for holder in filter(None, holders):
        for owner in getattr(holder, "__mro__", (holder,)):
            if owner is not Action and attribute in getattr(owner, "__dict__", ()):
                if (value := getattr(owner, attribute)) is not None:
                    return value
                break
    return getattr(Action, attribute)


def execute_parameters(catalog: Catalog, holder: Any) -> list[Parameter]:
    """Return the parameters of `execute` that are to be filled."""
    execute = getattr(holder, "execute", None)
    skip = isinstance(holder, type) and takes_self(holder, "execute")
    found = catalog.parameters(execute)[skip:] if callable(execute) else ()
    return [parameter for parameter in found if not parameter.is_variadic]


def _never_set(cls: Any) -> str | None:
    """Return a bare annotation of a class that looks like a dataclass, and is not one."""
    bases = getattr(cls, "__mro__", (object,))[:-1]
    if any("__init__" in vars(b) and "__dataclass_fields__" not in vars(b) for b in bases):
        return None
    names = [
        name
        for base in bases
        for name, hint in inspect.get_annotations(base).items()
        if name[0] != "_" and "ClassVar" not in str(hint)
        if not hasattr(cls, name) and name not in getattr(cls, "__dataclass_fields__", ())
    ]
    if not names:
        return None
    methods = (each for base in bases for each in vars(base).values() if inspect.isfunction(each))
    steps = (step for method in methods for step in dis.get_instructions(method))
    assigned = {step.argval for step in steps if step.opname == "STORE_ATTR"}
    return next((name for name in names if name not in assigned), None)


def _unfillable(parameter: Parameter) -> tuple[str, str] | None:
    name = parameter.name
    if parameter.unresolved:
        cause = f"has an annotation on `{name}` that cannot be evaluated: {parameter.unresolved}."
        return cause, "Import that name at run time, and not only under TYPE_CHECKING."
    if parameter.kind is inspect.Parameter.POSITIONAL_ONLY:
        return f"takes `{name}` by position only.", "Remove the `/`: it is filled by name."
    kind = split_optional(parameter.annotation)[0]
    if any(isinstance(extra, msgspec.Meta) for extra in split_annotated(kind)[1]):
        try:
            msgspec.json.Decoder(kind)
        except TypeError as error:
            return f"has limits on `{name}` that cannot be checked: {error}.", "Check in `execute`."
    return None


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
