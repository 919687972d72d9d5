"""Plans an area's graph. Nothing is constructed here, and nothing recurses by the graph's depth."""

from __future__ import annotations

import contextlib
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_origin

from forecourt.config.merge import Merged, spell
from forecourt.config.problems import Origin
from forecourt.config.references import Given
from forecourt.di.arguments import ArgumentPlanner
from forecourt.di.catalog import Catalog
from forecourt.di.hooks import read_hooks, subclassing_faults
from forecourt.di.lifetimes import settle
from forecourt.di.markers import Factory, Lazy
from forecourt.di.methods import is_asynchronous
from forecourt.di.plan import Fault, Need, Node, Plugin
from forecourt.di.scope import Scope
from forecourt.di.signatures import Parameter
from forecourt.di.wiring import Key, Wiring, is_abstract

# Every function that `contextmanager` decorates shares this code.
_CONTEXT_MANAGER = contextlib.contextmanager(lambda: iter(())).__code__


def _undecorated(maker: Any) -> Any:
    """Return the generator function under `contextmanager`, bound as `maker` is."""
    generator = maker.__wrapped__
    return generator.__get__(maker.__self__) if inspect.ismethod(maker) else generator


class Graph:
    def __init__(
        self,
        wiring: Wiring,
        catalog: Catalog,
        request_type: type,
        process: Graph | None,
        prepare: Callable[[Node], None],
    ) -> None:
        self.wiring = wiring
        self.catalog = catalog
        self.request_type = request_type
        self.given: dict[Key, Any] = {}
        self.nodes: dict[tuple[Key, bool], Node] = {}
        # What the plan has made use of, so that the checks can tell what hits nothing.
        self.asked: set[Key] = set()
        self.taken: set[Origin] = set()
        self._process = process
        self._prepare = prepare
        self._unplanned: list[Node] = []

    def node(self, key: Key, *, is_open: bool = False, asked: bool = True) -> Node:
        """Return the finished plan of `key`, after its preferences."""
        chain = self.wiring.chain(key)
        if asked:
            self.asked.update(chain)
        return self._finish(self._node(chain[-1], is_open))

    def parameter(self, owner: str, parameter: Parameter) -> Node:
        """Return a plan that provides for one parameter of a function, as for a constructor's."""
        node = Node(owner, self.wiring.area, lifetime="transient")
        node.maker = lambda value=parameter.default: value
        positional = replace(parameter, kind=inspect.Parameter.POSITIONAL_OR_KEYWORD)
        ArgumentPlanner(self, node).plan((positional,), Merged())
        return self._finish(node, node)

    def need(self, key: Key, wrapper: Any = None) -> Need:
        chain = self.wiring.chain(key)
        self.asked.update(chain)
        if wrapper is Factory:
            return Need(self._node(chain[-1], True), key, "factory")
        return Need(self._node(chain[-1], False), key, "lazy" if wrapper is Lazy else "now")

    def is_declared(self, key: Key) -> bool:
        """Say whether a file, or the application itself, provides `key`."""
        wiring = self.wiring
        return any(
            each in self.given
            or each in wiring.preferences
            or each in wiring.broken
            or each in (Scope, self.request_type)
            or (each in wiring.types and (not is_abstract(each) or "factory" in wiring.types[each]))
            for each in (key, get_origin(key))
        )

    def _node(self, key: Key, is_open: bool) -> Node:
        if (key, is_open) in self.nodes:
            return self.nodes[key, is_open]
        lifetime = self.wiring.inherited(self.wiring.lineage(key), "lifetime")
        is_made = not isinstance(key, Given) and key not in self.given
        if self._process and is_made and not is_open and lifetime.value == "process":
            node = self._process._finish(self._process._node(key, False))
            self._check_process_wiring(node, lifetime)
        else:
            node = Node(key, self.wiring.area, is_open, self.wiring.class_of(key))
            node.declared_lifetime = lifetime if lifetime and is_made else None
            self._unplanned.append(node)
        self.nodes[key, is_open] = node
        return node

    def _finish(self, root: Node, *ready: Node) -> Node:
        planned = list(ready)
        while self._unplanned:
            planned.append(self._unplanned.pop())
            self._plan(planned[-1])
        for node in settle(planned):
            self._prepare(node)
        return root

    def _plan(self, node: Node) -> None:
        key, wiring = node.key, self.wiring
        if key in (Scope, self.request_type):
            node.lifetime, node.scoped, node.needs_request = "request", True, key is not Scope
            node.declared_lifetime = None
        elif wiring.is_broken(key):
            return  # Reported where it is declared.
        elif not isinstance(key, Given) and key not in self.given:
            self._choose_maker(node)
            if node.maker is not None:
                declared = wiring.inherited(wiring.ancestry(key), "arguments")
                source = key if get_origin(key) and not node.factory else node.maker
                ArgumentPlanner(self, node).plan(self.catalog.parameters(source), declared)
        self._plan_plugins(node)

    def _choose_maker(self, node: Node) -> None:
        cls = node.cls
        if factory := self.wiring.factory(node.key):
            maker = self.wiring.references.load(factory.value, factory.origin)
            if getattr(maker, "__code__", None) is _CONTEXT_MANAGER:
                maker = _undecorated(maker)
            if callable(maker) and not is_asynchronous(maker):
                node.maker, node.factory = maker, factory
            elif maker is not None:
                cause = f"The factory of {node.name} is not a plain function."
                fix = "Name a function, a generator function or a class."
                node.faults.append(Fault("wiring", cause, fix, factory.origin))
        elif cls is None:
            cause = f"`{node.name}` is neither a class nor a virtual type."
            fix = 'Ask for a class, or for "package.module:Class", or declare the type.'
            node.faults.append(Fault("provider", cause, fix))
        elif is_abstract(cls):
            cause = f"{spell(cls)} is abstract, and no preference says which class to use."
            fix = f'Add "{spell(cls)}" = "package.module:Class" under [preferences] in a di.toml.'
            if methods := sorted(getattr(cls, "__abstractmethods__", ())):
                fix += f" It leaves open: {', '.join(methods)}."
            node.faults.append(Fault("provider", cause, fix))
        elif self.catalog.is_own(cls) or self._is_named(node.key):
            node.maker = cls
        elif module := self.catalog.disabled_module(cls):
            cause = f"{node.name} belongs to the module {module}, which is not enabled."
            fix = f"Add {module} to `depends`, or set `{module} = true` under [modules]."
            node.faults.append(Fault("provider", cause, fix))
        else:
            cause = f"{node.name} is another library's class, and nothing declares how to make it."
            fix = f'Add [types."{node.name}"] to a di.toml, with its `arguments` or a `factory`.'
            node.faults.append(Fault("provider", cause, fix))

    def _is_named(self, key: Key) -> bool:
        wiring = self.wiring
        return key in wiring.types or get_origin(key) in wiring.types or key in wiring.named

    def _plan_plugins(self, node: Node) -> None:
        lineage = self.wiring.lineage(node.key)
        for entry in self.wiring.entries(self.wiring.inherited(lineage, "plugins")):
            if node.factory:
                cause = (
                    f"The plugin `{entry.name}` cannot apply to {node.name}: a factory makes it."
                )
                fix = "Wrap the object in the factory, or let the object manager construct it."
                node.faults.append(Fault("wiring", cause, fix, entry.origin))
            elif node.maker is not None and node.cls is not None:
                need = self.need(entry.target, Lazy)
                plugin_class = self.wiring.class_of(need.node.key)
                if plugin_class is not None:
                    node.faults += read_hooks(plugin_class, node.cls, entry.origin)[1]
                    node.plugins.append(Plugin(entry, need))
                    node.faults += subclassing_faults(node.cls, entry.origin)

    def _check_process_wiring(self, node: Node, lifetime: Merged) -> None:
        problems = self.wiring.problems
        if node.lifetime != "process":
            problems.error(
                lifetime.origin,
                f"{node.name} is to be shared by all areas, but only one area's file says so.",
                "Move the declaration to the global di.toml.",
            )
            return
        for setting in self.wiring.types.get(node.key, Merged()).history:
            if setting.source.area == self.wiring.area:
                problems.warn(
                    setting.origin,
                    f"This hits nothing: {node.name} lives for the process, "
                    "so it is built from the global wiring alone.",
                    'Move this to the global di.toml, or add lifetime = "area" here.',
                )
