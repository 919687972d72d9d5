"""Checks what DI files name but nothing is known to ask for, and warns of what hits nothing."""

from __future__ import annotations

import inspect
from collections.abc import Iterator, Sequence

from forecourt.config.merge import Merged, spell
from forecourt.config.problems import Origin, Problems, nearest, suggest
from forecourt.config.references import Given
from forecourt.di.graph import Graph
from forecourt.di.hooks import read_hooks
from forecourt.di.plan import Node
from forecourt.di.report import Reporter
from forecourt.di.scope import Scope
from forecourt.di.wiring import Key, is_abstract


def audit(areas: Sequence[tuple[Graph, Reporter]], problems: Problems) -> None:
    """Run once every area's own roots have been reported."""
    _check_named_classes(areas)
    graphs = [graph for graph, _ in areas]
    taken = set().union(*(graph.taken for graph in graphs))
    used = {graph: _used_keys(graph) for graph in graphs}
    used_anywhere = set().union(*used.values())
    _check_lists(graphs, problems)
    for graph in graphs:
        for key, item in graph.wiring.merged["preferences"].items():
            _check_stand_in(graph, key, item, problems)
            hits = graph.asked if item.history[-1].source.area else used_anywhere
            if key not in hits and not _is_own_default(key, item):
                cause = f"This preference hits nothing: no class asks for {spell(key)}."
                problems.warn(item.origin, cause, "Check the class and the area, or remove it.")
        for key, item in graph.wiring.types.items():
            _check_reach(graph, key, item, problems)
            _check_arguments(graph, key, item, taken, problems)
            _check_plugins(graph, key, item, used[graph], used_anywhere, problems)


def _check_named_classes(areas: Sequence[tuple[Graph, Reporter]]) -> None:
    # A global file may name a class that only some areas can build: one such area is enough.
    lacking: list[tuple[Reporter, Node, Origin]] = []
    buildable: set[Key] = set()
    for graph, reporter in areas:
        for key, item in _named(graph):
            node = graph.node(key, asked=False)
            if node.lacks - {"wiring"}:
                reporter.report(node, item.origin, skip=("value", "provider"))
                lacking.append((reporter, node, item.origin))
            else:
                reporter.report(node, item.origin)
                buildable.add(node.key)
    if not lacking:
        return
    # So may it name one that is only extended, or only made through a Factory.
    for graph, _ in areas:
        for node in graph.nodes.values():
            buildable.update(graph.wiring.ancestry(node.key)[0 if node.is_open else 1 :])
    for reporter, node, origin in lacking:
        if node.key not in buildable:
            reporter.report(node, origin)


def _named(graph: Graph) -> Iterator[tuple[Key, Merged]]:
    wiring = graph.wiring
    for key in wiring.preferences:
        yield key, wiring.merged["preferences"][key]
    for key, item in wiring.types.items():
        if not is_abstract(key) or "factory" in item:
            yield key, item
    for entries in wiring.lists.values():
        for entry in entries:
            yield entry.target, entry.declared["class"]


def _used_keys(graph: Graph) -> set[Key]:
    listed = [entry.target for entries in graph.wiring.lists.values() for entry in entries]
    return {member for key in (*graph.asked, *listed) for member in graph.wiring.lineage(key)}


def _is_own_default(key: Key, item: Merged) -> bool:
    source = item.history[-1].source
    package = getattr(key, "__module__", "").partition(".")[0]
    return package == source.module or "forecourt/etc/" in source.file


def _check_lists(graphs: Sequence[Graph], problems: Problems) -> None:
    # A list that nothing reads may be for a module that is off, so only a near miss counts.
    read = set().union(*(graph.wiring.lists_read for graph in graphs))
    for graph in graphs:
        for name, item in graph.wiring.merged["lists"].items():
            if name not in read and (close := nearest(name, read, cutoff=0.85)):
                cause = f"This hits nothing: nothing reads the list `{name}`."
                problems.warn(item.origin, cause, f"Did you mean `{close}`?")


def _check_stand_in(graph: Graph, key: Key, item: Merged, problems: Problems) -> None:
    target = graph.wiring.chain(key)[-1]
    cls = graph.wiring.class_of(target)
    if not isinstance(key, type) or not is_abstract(key) or isinstance(target, Given):
        return
    if cls is None or key in cls.__mro__ or is_abstract(cls) or hasattr(cls, "__getattr__"):
        return
    methods = (name for name, _ in inspect.getmembers_static(key, inspect.isfunction))
    if lacking := [name for name in methods if name[0] != "_" and not hasattr(cls, name)]:
        cause = f"{spell(cls)} stands for {spell(key)}, but lacks: {', '.join(lacking)}."
        problems.warn(item.origin, cause, "Add what it lacks, or prefer another class.")


def _check_reach(graph: Graph, key: Key, item: Merged, problems: Problems) -> None:
    """Warn of a declaration under [types] for an object that is never made from it."""
    merged, target = graph.wiring.merged, graph.wiring.chain(key)[-1]
    if target in graph.given or target in (Scope, graph.request_type):
        cause = f"This hits nothing: {spell(key)} is handed over ready-made."
        problems.warn(item.origin, cause, "Remove it, or apply it to a class that uses this one.")
    elif "factory" in item and target != key and key in merged["preferences"]:
        preference, factory = merged["preferences"][key], item["factory"]
        sources = [setting.source for setting in merged.history]
        if sources.index(factory.history[-1].source) > sources.index(preference.history[-1].source):
            problems.warn(
                factory.origin,
                f"This factory hits nothing: an earlier file prefers {spell(target)}.",
                f'Take that back with "{spell(key)}" = "{spell(key)}" under [preferences].',
                [str(preference.origin), str(factory.origin)],
            )


def _check_arguments(
    graph: Graph, key: Key, item: Merged, taken: set[Origin], problems: Problems
) -> None:
    for name, argument in item["arguments"].items():
        if argument.origin in taken or graph.wiring.is_broken(key):
            continue
        factory, cls = graph.wiring.factory(key), graph.wiring.class_of(key)
        maker = graph.wiring.references.load(factory.value, factory.origin) if factory else cls
        known = [p.name for p in graph.catalog.parameters(maker)] if callable(maker) else [name]
        if name in known:
            continue
        report = problems.warn if is_abstract(key) and not factory else problems.error
        report(
            argument.origin,
            f"{spell(key)} has no parameter `{name}`, and no subclass in use takes it.",
            suggest(name, known, f"Remove it. Its parameters are: {', '.join(known) or 'none'}."),
        )


def _check_plugins(
    graph: Graph, key: Key, item: Merged, used: set[Key], anywhere: set[Key], problems: Problems
) -> None:
    wiring = graph.wiring
    if "plugins" not in item:
        return
    for entry in wiring.entries(wiring.inherited(wiring.lineage(key), "plugins")):
        if "class" not in item["plugins"][entry.name]:
            continue
        plugin, subject = wiring.class_of(entry.target), wiring.class_of(wiring.chain(key)[-1])
        if key in anywhere or not plugin or not subject:
            faults = []
        else:
            faults = read_hooks(plugin, subject, entry.origin)[1]
        for fault in faults:
            problems.error(fault.origin, fault.cause, fault.fix)
        if key not in (used if entry.declared["class"].history[-1].source.area else anywhere):
            cause = f"The plugin `{entry.name}` hits nothing: no class asks for {spell(key)}."
            problems.warn(entry.origin, cause, "Check the class and the area, or remove it.")
