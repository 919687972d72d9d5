"""The seam through which the core and the modules take part in an area's start-up."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from forecourt.config.declarations import Declarations
from forecourt.config.entries import Entry
from forecourt.config.merge import Merged, spell
from forecourt.config.problems import Origin, suggest
from forecourt.config.references import Given
from forecourt.di.areas import Area
from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Lazy
from forecourt.di.methods import misfit
from forecourt.di.plan import Node
from forecourt.di.report import Reporter
from forecourt.di.signatures import EMPTY

# What the core passes to the entries of its own lists.
_CALLS = {
    "middleware": ("process", ("request", "handler")),
    "routers": ("match", ("request",)),
    "authenticators": ("authenticate", ("request",)),
    "error_translators": ("translate", ("error",)),
    "mounts": ("launch", ("environ", "start_response")),
}


class Startup:
    """One area while it starts. Steps read files, report problems and say what they will need.

    A step is an entry of `[lists.startup]`: a class that is made with no arguments, and whose
    `run(startup)` is called for each area. It opens no connection and starts no thread.
    """

    def __init__(
        self,
        area: Area,
        areas: Mapping[str, Area],
        declarations: Declarations,
        manager: ObjectManager,
    ) -> None:
        self.area = area
        self.areas = areas
        self.project = declarations.project
        self.config = declarations.project.config
        self.problems = declarations.problems.in_area(area.name)
        self._declarations = declarations
        self._manager = manager
        self._graph = manager._graph
        self._reporter = Reporter(self.problems)
        self._roots: list[tuple[Any, Origin | None, bool]] = []
        self._when_planned: list[Callable[[], None]] = []

    def merged(self, name: str, form: Any) -> Merged:
        """Return the files called `name` in every etc/, checked against a Format, and merged."""
        return self._declarations.merged(name, form, self.area.name)

    def entries(self, table: Merged) -> list[Entry]:
        """Return the live entries of a table in the ordered-list form."""
        return self._graph.wiring.entries(table)

    def listed(self, name: str) -> list[Entry]:
        """Return the live entries of `[lists.<name>]`."""
        return list(self._graph.wiring.listed(name))

    def load(self, reference: Any, origin: Origin) -> Any:
        """Return the class or virtual type that a file names, or None after reporting why not."""
        return self._graph.wiring.target(reference, origin)

    def implementation(self, key: Any) -> type | None:
        """Return the class that the area's preferences pick for `key`."""
        wiring = self._graph.wiring
        return wiring.class_of(wiring.chain(key)[-1])

    def check_range(self, key: str, least: float, most: float = math.inf) -> bool:
        """Say whether the configuration's `key` is a finite number within bounds, or report it."""
        value = self.config[key]
        if type(value) in (int, float) and least <= value <= most and value != math.inf:
            return True
        fix = f"Give a number from {least} " + ("up." if most == math.inf else f"to {most}.")
        self.problems.error(self.config.origin(key), f"`{key}` cannot be {value!r}.", fix)
        return False

    def provide(self, cls: type, value: object) -> None:
        """Make `value` the area's object for `cls`. Requests share it, so it must not change."""
        self._graph.given[cls] = value

    def require(
        self,
        key: Any,
        origin: Origin | None = None,
        *,
        method: str | None = None,
        request: bool = True,
    ) -> Lazy[Any]:
        """Have the graph under `key` checked, and return a way to get its object later.

        `method` is one that its class must have. With `request=False`, needing the Request is an
        error, as it is in every area that serves none.
        """
        self._roots.append((key, origin, request and self.area.serves_requests))
        if method:
            self._check_method(key, method, origin)
        get = self._manager.get
        return lambda: get(key)

    def _check_method(
        self, key: Any, method: str, origin: Origin | None, passed: tuple[str, ...] | None = None
    ) -> None:
        wiring = self._graph.wiring
        cls = self.implementation(key)
        if cls is None or wiring.factory(wiring.chain(key)[-1]):
            return
        if hasattr(cls, method):
            if found := misfit(cls, method, passed):
                self.problems.error(origin, *found)
        else:
            cause = f"{spell(cls)} has no method `{method}`, which it needs here."
            known = [name for name in dir(cls) if not name.startswith("_")]
            fix = f"Add `{method}` to the class."
            if suggest(method, known, ""):
                fix = f"Check the spelling of its methods: {', '.join(known)}."
            self.problems.error(origin, cause, fix)

    def _plan(self, key: Any, origin: Origin | None) -> Node:
        node = self._graph.node(key)
        self._reporter.report(node, origin)
        return node

    def _run_step(self, entry: Entry) -> None:
        key = self._graph.wiring.chain(entry.target)[-1]
        cls = self.implementation(key)
        if cls is None or not hasattr(cls, "run") or misfit(cls, "run", ("startup",)):
            self._check_method(key, "run", entry.origin, ("startup",))
        elif isinstance(key, Given):
            key.value.run(self)
        elif wanted := [
            p.name
            for p in self._graph.catalog.parameters(cls)
            if p.default is EMPTY and not p.is_variadic
        ]:
            cause = f"The step {spell(cls)} is made with no arguments, but it takes `{wanted[0]}`."
            self.problems.error(entry.origin, cause, "Read what it needs from `startup` in `run`.")
        else:
            cls().run(self)

    def _run(self) -> None:
        for entry in self.listed("startup"):
            self._run_step(entry)
        for name, (method, passed) in _CALLS.items():
            for entry in self.listed(name):
                if hasattr(self.implementation(entry.target), method):
                    self._check_method(entry.target, method, entry.origin, passed)
        for key, origin, has_request in self._roots:
            node = self._plan(key, origin)
            if node.needs_request and not has_request:
                self._reporter.report_request(node, origin)
            self._manager._getters[key] = self._manager._getter(node, key)
        for callback in self._when_planned:
            callback()
