"""Describes what an area's object manager would build. It builds nothing."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from forecourt.config.entries import Entry
from forecourt.config.merge import spell
from forecourt.config.problems import Origin, Problems
from forecourt.config.reader import Reader
from forecourt.config.references import Given
from forecourt.di.hooks import read_hooks
from forecourt.di.lifetimes import scope_chain
from forecourt.di.manager import ObjectManager
from forecourt.di.plan import Node
from forecourt.di.report import Reporter
from forecourt.di.scope import Scope
from forecourt.di.wiring import Key
from forecourt.http.routing.actions import Action
from forecourt.introspection.arguments import argument_data
from forecourt.introspection.declared import (
    Data,
    disabled_entries,
    entry_data,
    origin_data,
    overridden,
)
from forecourt.introspection.masking import Masker


class Objects:
    """One area's plan."""

    def __init__(self, manager: ObjectManager, masker: Masker) -> None:
        self.manager = manager
        self.masker = masker
        self.wiring = manager._graph.wiring
        self._graph = manager._graph

    def node(self, key: Key) -> Node:
        with self.manager._planning:
            return self._graph.node(key, asked=False)

    def nodes(self) -> list[Node]:
        with self.manager._planning:
            return list(dict.fromkeys(self._graph.nodes.values()))

    def listed(self, name: str) -> list[Entry]:
        return self.wiring.lists.get(name, [])

    def entry(self, entry: Entry) -> Data:
        """Describe an entry of a list, with the preferences and plugins that apply to it."""
        built = self.summary(entry.target)
        return entry_data(entry) | {key: built[key] for key in ("class", "preferences", "plugins")}

    def summary(self, key: Key, origin: Origin | None = None, method: str | None = None) -> Data:
        """Say which class stands for `key`, who chose it, and which plugins wrap it."""
        node, chain = self.node(key), self.wiring.chain(key)
        declared = self.wiring.merged["preferences"]
        preferences = []
        for asked, chosen in itertools.pairwise(chain):
            item = declared[asked] or declared[getattr(asked, "__origin__", None)]
            preferences.append(
                {
                    "from": spell(asked),
                    "to": spell(chosen),
                    "origin": origin_data(item.origin),
                    "overrode": overridden(item),
                }
            )
        return {
            "asked": spell(key),
            "class": node.name,
            "origin": origin_data(origin) or (preferences[-1]["origin"] if preferences else None),
            "preferences": preferences,
            "plugins": self._plugins(node, method),
        }

    def customised_under(self, key: Key) -> list[Data]:
        """Describe each object that `key` is built with, if it is replaced or has plugins."""
        root = self.node(key)
        queue, seen, found = [root], {root}, []
        for node in queue:
            plugins = [plugin.need for plugin in node.plugins]
            for _, need in node.needs():
                is_used = node is root or not need.is_deferred
                if is_used and need.node not in seen and need not in plugins:
                    seen.add(need.node)
                    queue.append(need.node)
                    if need.node.plugins or need.asked != need.node.key:
                        found.append(self.summary(need.asked))
        return found

    def details(self, key: Key) -> Data:
        node, wiring = self.node(key), self.wiring
        # What is only ever made through a Factory lacks nothing: its callers pass the rest.
        if node.faults:
            node = self._graph.nodes.get((node.key, True), node)
        reason, declared_at = self._lifetime_reason(node)
        is_action = _is_action(node)
        problems = Problems()
        Reporter(problems).report(node, None)
        return self.summary(key) | {
            "area": wiring.area,
            "extends": spell(node.cls) if isinstance(node.key, str) and node.cls else None,
            "file": self._file_of(node.cls),
            "factory": node.factory
            and {
                "function": spell(node.maker),
                "origin": origin_data(node.factory.origin),
                "overrode": overridden(node.factory),
            },
            "lifetime": "request" if is_action else node.lifetime,
            "lifetime_reason": reason,
            "lifetime_origin": origin_data(declared_at),
            "lifetime_chain": [
                {"parameter": label, "class": each.name} for label, each in scope_chain(node)
            ],
            "arguments": argument_data(node, self._graph.catalog, self.masker),
            "disabled": disabled_entries(
                wiring.inherited(wiring.lineage(node.key), "plugins"), "plugin"
            ),
            "needed_by": sorted(
                {n.name for n in self.nodes() if any(need.node is node for _, need in n.needs())}
            ),
            "problems": [self.masker.text(str(problem)) for problem in problems],
        }

    def graph(self, roots: Iterable[Node]) -> Data:
        """Return `roots`, and all that they can reach, as nodes and edges."""
        queue = list(dict.fromkeys(roots))
        seen, edges = set(queue), []
        for node in queue:
            for label, need in node.needs():
                how = "plugin" if label.startswith("plugin ") else need.how
                edges.append((node.name, need.node.name, label, how))
                if need.node not in seen:
                    seen.add(need.node)
                    queue.append(need.node)
        lifetimes: dict[str, str] = {}
        for node in queue:
            lifetimes.setdefault(node.name, "request" if _is_action(node) else node.lifetime)
        return {
            "area": self.wiring.area,
            "nodes": [{"id": name, "lifetime": lifetime} for name, lifetime in lifetimes.items()],
            "edges": [
                dict(zip(("from", "to", "label", "how"), edge, strict=True))
                for edge in dict.fromkeys(edges)
            ],
        }

    def _plugins(self, node: Node, method: str | None) -> list[Data]:
        found = []
        for plugin in node.plugins:
            cls = plugin.need.node.cls
            hooks = read_hooks(cls, node.cls, plugin.entry.origin)[0] if cls and node.cls else []
            if names := [hook.name for hook in hooks if method in (None, hook.method)]:
                found.append(entry_data(plugin.entry) | {"hooks": names})
        return found

    def _lifetime_reason(self, node: Node) -> tuple[str, Origin | None]:
        if node.key in (Scope, self._graph.request_type):
            return "each request has its own", None
        if isinstance(node.key, Given) or node.key in self._graph.given:
            return "it is ready-made at start-up", None
        if _is_action(node):
            return "an action is made anew for each request", None
        if node.is_open:
            return "a Factory makes one for each call", None
        if node.declared_lifetime:
            return "declared", node.declared_lifetime.origin
        if node.scoped:
            return "inferred, as it needs an object that lives for one request", None
        return "the default, as nothing that it needs lives for one request", None

    def _file_of(self, cls: Any) -> str | None:
        file = getattr(sys.modules.get(getattr(cls, "__module__", "")), "__file__", None)
        return file and Reader(self._graph.catalog._root, Problems()).label(Path(file))


def _is_action(node: Node) -> bool:
    return node.cls is not None and issubclass(node.cls, Action)
