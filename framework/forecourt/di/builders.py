"""Turns planned nodes into closures, so that building an object inspects nothing."""

from __future__ import annotations

import copy
import functools
import inspect
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import punq

from forecourt.config.references import Given
from forecourt.di.hooks import read_hooks
from forecourt.di.interception import intercept
from forecourt.di.lifetimes import scope_chain
from forecourt.di.plan import Constant, Group, Need, Node, Provider, Value, draw
from forecourt.di.scope import Scope, ScopeError, finish

_UNBUILT = object()


class Builder:
    """Prepares one area's nodes. Its punq container is its own, and never a child of another."""

    def __init__(
        self,
        current: ContextVar[Scope | None],
        given: Callable[[], dict[Any, Any]],
        defer: Callable[[Need], Callable[..., Any]],
    ) -> None:
        self.lasting = Scope(None, None)  # holds the clean-ups of shared objects
        self._container = punq.Container()
        self._current = current
        self._given = given
        self._defer = defer

    def prepare(self, node: Node) -> None:
        """Give `node` its `build`, which makes a new object, and its `provide`."""
        if node.maker is None or node.faults:
            node.build = node.provide = self._ready_made(node)
            return
        node.build = self._open(node) if node.is_open else self._closed(node)
        if node.lifetime == "transient":
            node.provide = node.build
        elif node.lifetime == "request":
            node.provide = _once_per_scope(node)
        else:
            node.provide = self._shared(node)

    def _ready_made(self, node: Node) -> Callable[..., Any]:
        if isinstance(node.key, Given) or node.key in self._given():
            value = node.key.value if isinstance(node.key, Given) else self._given()[node.key]
            return lambda scope, passed=None: value

        def from_scope(scope: Scope | None, passed: Any = None) -> Any:
            if node.maker is not None or not node.scoped:
                raise RuntimeError(f"{node.name} is miswired. Run `forecourt check`.")
            if scope is None:
                raise outside_scope(node)
            if node.key is Scope:
                return scope
            if scope.request is None:
                raise ScopeError(
                    "The Request is needed, but this scope is a job's or a command's. "
                    "Take `Request | None`, or read SiteContext instead."
                )
            return scope.request

        return from_scope

    def _maker(self, node: Node) -> Callable[..., Any]:
        assert node.maker is not None
        if not node.plugins or node.cls is None:
            return node.maker
        plugins = [
            (self._defer(plugin.need), read_hooks(cls, node.cls, plugin.entry.origin)[0])
            for plugin in node.plugins
            if (cls := plugin.need.node.cls)
        ]
        return intercept(node.cls, plugins)

    def _closed(self, node: Node) -> Provider:
        make = self._maker(node)
        providers = {argument.name: self._value(argument.value) for argument in node.arguments}
        leading = []
        for name in node.positional:
            if name not in providers:
                break
            leading.append(providers.pop(name))
        build = _call(make, leading, providers)
        if inspect.isgeneratorfunction(make):
            return lambda scope: self._enter(build(scope), scope)
        return build

    def _open(self, node: Node) -> Callable[..., Any]:
        make = self._maker(node)
        is_generator = inspect.isgeneratorfunction(make)
        providers = {argument.name: self._value(argument.value) for argument in node.arguments}

        def build(scope: Scope | None, passed: dict[str, Any]) -> Any:
            values = {name: get(scope) for name, get in providers.items() if name not in passed}
            values.update(passed)
            leading = []
            for name in node.positional:
                if name not in values:
                    break
                leading.append(values.pop(name))
            made = make(*leading, **values)
            return self._enter(made, scope) if is_generator else made

        return build

    def _enter(self, generator: Any, scope: Scope | None) -> Any:
        made = next(generator, _UNBUILT)
        if made is _UNBUILT:
            raise RuntimeError(f"The factory {generator.__qualname__} ended before its `yield`.")
        (scope or self.lasting).on_close(functools.partial(finish, generator))
        return made

    def _value(self, value: Value) -> Provider:
        if isinstance(value, Constant):
            constant = value.value
            if value.copied and isinstance(constant, (dict, list)):
                return lambda scope: copy.deepcopy(constant)
            return lambda scope: constant
        if isinstance(value, Group):
            members = {key: self._value(member) for key, member in value.members.items()}
            if value.kind is dict:
                return lambda scope: {key: get(scope) for key, get in members.items()}
            return lambda scope: value.kind([get(scope) for get in members.values()])
        if value.is_deferred:
            if value.how == "lazy" and value.node.declared_lifetime:
                return lambda scope: self._defer(value)  # a transient is one per injection
            lookup = self._defer(value)
            return lambda scope: lookup
        if value.how == "optional":
            return lambda scope: scope and scope.request
        node = value.node
        # Only a member of a cycle is not prepared yet, and that plan is never run.
        return getattr(node, "provide", None) or (lambda scope: node.provide(scope))

    def _shared(self, node: Node) -> Provider:
        container, current, build = self._container, self._current, node.build
        # punq has no lock, and would let eight threads build eight objects.
        lock = threading.RLock()
        instance: Any = _UNBUILT
        building = False

        def make() -> Any:
            nonlocal building
            if building:
                raise RuntimeError(f"{node.name} asks for itself while it is being built.")
            # With no scope in sight, a shared object cannot catch hold of one request's objects.
            building, token = True, current.set(None)
            try:
                return (build(None),)
            finally:
                building = False
                current.reset(token)

        def provide(scope: Scope | None) -> Any:
            nonlocal instance
            if instance is _UNBUILT:
                with lock:
                    (instance,) = container.resolve(service)
            return instance

        service: Any = node
        container.register(service, factory=make, scope=punq.Scope.singleton)
        return provide


def outside_scope(node: Node) -> ScopeError:
    """Return the error for reaching `node` with no scope open."""
    chain = draw(node.name, None, [(label, each.name) for label, each in scope_chain(node)])
    return ScopeError(
        f"{node.name} lives for one request, job or command, and no scope of the {node.area} "
        "area is open here.\n  " + "\n  ".join(chain) + "\n"
        "Open one: `with object_manager.scope():`. A shared object can hold a Lazy of it, "
        "but cannot call that in its constructor."
    )


def _once_per_scope(node: Node) -> Provider:
    build = node.build

    def provide(scope: Scope | None) -> Any:
        if scope is None:
            raise outside_scope(node)
        objects = scope.objects
        if node in objects:
            return objects[node]
        made = objects[node] = build(scope)
        return made

    return provide


def _call(
    make: Callable[..., Any], leading: list[Provider], named: dict[str, Provider]
) -> Provider:
    if named:
        return lambda scope: make(
            *[get(scope) for get in leading], **{name: get(scope) for name, get in named.items()}
        )
    # Spelling out the short argument lists saves a comprehension for each object of a request.
    match leading:
        case []:
            return lambda scope: make()
        case [first]:
            return lambda scope: make(first(scope))
        case [first, second]:
            return lambda scope: make(first(scope), second(scope))
        case [first, second, third]:
            return lambda scope: make(first(scope), second(scope), third(scope))
    return lambda scope: make(*[get(scope) for get in leading])
