"""The object manager of one area."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar, overload

from forecourt.config.problems import Problems
from forecourt.di.builders import Builder
from forecourt.di.catalog import Catalog
from forecourt.di.graph import Graph
from forecourt.di.plan import Need, Node
from forecourt.di.report import Reporter
from forecourt.di.scope import Scope
from forecourt.di.wiring import Key, Wiring

T = TypeVar("T")
_DEFAULT: Any = object()


class ObjectManager:
    """Builds an area's objects as its wiring says. Prefer injection to asking it."""

    def __init__(
        self, wiring: Wiring, catalog: Catalog, request_type: type, process: ObjectManager | None
    ) -> None:
        self.area = wiring.area
        # One variable for each application: a thread sees only the scope that it has opened.
        self._current: ContextVar[Scope | None] = (
            process._current if process else ContextVar("scope", default=None)
        )
        self._is_global = process is None
        self._planning: threading.RLock = process._planning if process else threading.RLock()
        self._builder = Builder(self._current, lambda: self._graph.given, self._defer)
        self._graph: Graph = Graph(
            wiring,
            catalog,
            request_type,
            process._graph if process else None,
            self._builder.prepare,
        )
        self._graph.given[ObjectManager] = self
        self._getters: dict[Key, Callable[[], Any]] = {}
        self._makers: dict[Key, Callable[..., Any]] = {}

    @overload
    def get(self, cls: str) -> Any: ...
    @overload
    def get(self, cls: Callable[..., T]) -> T: ...
    def get(self, cls: Any) -> Any:
        """Return the object for a class, an interface or a virtual type, by its lifetime."""
        getter = self._getters.get(cls)
        if getter is None:
            getter = self._getters[cls] = self._getter(self._checked(cls, False), cls)
        return getter()

    @overload
    def create(self, cls: str, /, **arguments: Any) -> Any: ...
    @overload
    def create(self, cls: Callable[..., T], /, **arguments: Any) -> T: ...
    def create(self, cls: Any, /, **arguments: Any) -> Any:
        """Return a new object. `arguments` go to its constructor alone; the rest is injected."""
        maker = self._makers.get(cls)
        if maker is None:
            maker = self._makers[cls] = self._maker(self._checked(cls, True), cls)
        return maker(**arguments)

    @contextlib.contextmanager
    def scope(
        self, *, site: str | None = _DEFAULT, locale: str | None = None, request: Any = None
    ) -> Iterator[Scope]:
        """Open a scope for a job or a command. It commits unless the block raises.

        `site` is a site's code, or None for the global scope; left out, it is the default site.
        """
        scope = Scope(self, request)
        scope.options = {"locale": locale} | ({} if site is _DEFAULT else {"site": site})
        scope.outer = self._current.get()
        token = self._current.set(scope)
        try:
            yield scope
            scope.commit()
        except BaseException as error:
            scope.rollback(error)
            raise
        finally:
            failures = scope.close()
            self._current.reset(token)
            if scope.error is None:
                raise_all(failures)
            else:
                for failure in failures:
                    scope.error.add_note(f"A clean-up failed as well: {failure!r}")

    def _checked(self, key: Key, is_open: bool) -> Node:
        """Plan a key that may be new to the graph, and raise if anything under it is miswired."""
        with self._planning:
            if isinstance(key, str) and ":" in key:
                key = self._graph.wiring.references.require(key)
            node = self._graph.node(key, is_open=is_open)
            problems = Problems()
            Reporter(problems.in_area(self.area)).report(node, None)
            problems.raise_errors()
            return node

    def _scope(self) -> Scope | None:
        scope = self._current.get()
        while scope is not None and scope.manager is not self and not self._is_global:
            scope = scope.outer
        return scope

    def _defer(self, need: Need) -> Callable[..., Any]:
        if need.how == "factory":
            return self._maker(need.node, need.asked)
        get = self._getter(need.node, need.asked)
        made: list[Any] = []

        def get_once() -> Any:
            if need.node.scoped or need.node.lifetime != "transient":
                return get()
            with self._planning:
                if not made:
                    made.append(self._outside_scope(get))
            return made[0]

        declared = need.node.declared_lifetime
        return get_once if declared and declared.value == "transient" else get

    def _outside_scope(self, get: Callable[[], Any]) -> Any:
        token = self._current.set(None)
        try:
            return get()
        finally:
            self._current.reset(token)

    def _getter(self, node: Node, asked: Key) -> Callable[[], Any]:
        current = self._current.get
        shared: Any = None

        def get() -> Any:
            nonlocal shared
            if shared is not None:
                return shared
            if not node.scoped and node.lifetime != "transient":
                shared = node.provide(None)
                return shared
            scope = current()
            if scope is not None and scope.manager is not self:
                scope = self._scope()
                if scope is not None and scope.manager is not self and node.scoped:
                    # An object of the whole process works with the area that it is called from.
                    return scope.manager.get(asked)
            return node.provide(scope)

        return get

    def _maker(self, node: Node, asked: Key) -> Callable[..., Any]:
        def make(**arguments: Any) -> Any:
            scope = self._scope()
            if scope is not None and scope.manager is not self and node.scoped:
                return scope.manager.create(asked, **arguments)
            build: Callable[..., Any] = node.build
            return build(scope, arguments)

        return make


def raise_all(failures: list[BaseException]) -> None:
    """Raise the one failure, or a group of several."""
    if len(failures) == 1:
        raise failures[0]
    if failures:
        raise BaseExceptionGroup("Several clean-ups failed.", failures)
