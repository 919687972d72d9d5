"""Reads indexer.toml at start-up."""

from __future__ import annotations

import graphlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from msgspec import Meta
from sqlalchemy import inspect

from forecourt import Entry, EntryFormat, Format, Lazy, Startup, suggest
from forecourt_indexer.index import Index

_MAX_BATCH = 10_000


class IndexerFormat(EntryFormat):
    title: str = ""
    mode: Literal["save", "schedule"] = "save"
    depends: Annotated[list[str], Meta(description="Indexers whose data this one reads.")] = []
    watch: Annotated[dict[str, str], Meta(description="Models, each with its id attribute.")] = {}


class IndexerFile(Format):
    """etc/indexer.toml"""

    indexers: dict[str, IndexerFormat] = {}


@dataclass(frozen=True)
class Declared:
    name: str
    title: str
    mode: Literal["save", "schedule"]
    depends: tuple[str, ...]
    watch: Mapping[Any, str]
    index: Lazy[Index]


@dataclass(frozen=True)
class Catalog:
    """The indexers, each after those that it depends on. Only the global wiring has this."""

    indexers: Mapping[str, Declared]

    def __iter__(self) -> Iterator[Declared]:
        return iter(self.indexers.values())

    def get(self, name: str) -> Declared:
        if name not in self.indexers:
            fix = suggest(name, self.indexers, "`forecourt indexer status` shows the indexers.")
            raise LookupError(f"There is no indexer `{name}`. {fix}")
        return self.indexers[name]

    def dependents(self, name: str) -> list[str]:
        return [each.name for each in self if name in each.depends]


class ReadIndexers:
    def run(self, startup: Startup) -> None:
        if startup.area.name != "global":
            return
        startup.check_range("indexer.batch", 1, _MAX_BATCH)
        table = startup.merged("indexer.toml", IndexerFile)["indexers"]
        entries = {entry.name: entry for entry in startup.entries(table)}
        found = {name: _declared(startup, entry, entries) for name, entry in entries.items()}
        ordered = {name: found[name] for name in _sorted(startup, found, entries)}
        startup.provide(Catalog, Catalog(ordered))


def _declared(startup: Startup, entry: Entry, entries: Mapping[str, Entry]) -> Declared:
    item = entry.declared
    startup.require(entry.target, entry.origin, method="rebuild")
    depends = item.get("depends", [])
    for name in depends:
        if name not in entries:
            cause = f"The indexer `{entry.name}` depends on `{name}`, which is unknown or disabled."
            fix = suggest(name, entries, "Enable that one, or take it out of `depends`.")
            startup.problems.error(item["depends"].origin, cause, fix)
    return Declared(
        entry.name,
        item.get("title") or entry.name,
        item.get("mode", "save"),
        tuple(name for name in depends if name in entries),
        dict(_watched(startup, entry)),
        startup.require(entry.target, entry.origin, method="update"),
    )


def _watched(startup: Startup, entry: Entry) -> Iterator[tuple[Any, str]]:
    for reference, item in entry.declared["watch"].items():
        if (model := startup.load(reference, item.origin)) is None:
            continue
        if (mapper := inspect(model, raiseerr=False)) is None:
            cause = f"{reference} is not a SQLAlchemy model."
            startup.problems.error(item.origin, cause, "Name the class that is mapped to a table.")
        elif item.value not in (columns := list(mapper.columns.keys())):
            fix = suggest(item.value, columns, f"Use one of: {', '.join(columns)}.")
            startup.problems.error(item.origin, f"{reference} has no column `{item.value}`.", fix)
        else:
            yield model, item.value


def _sorted(
    startup: Startup, found: Mapping[str, Declared], entries: Mapping[str, Entry]
) -> list[str]:
    sorter = graphlib.TopologicalSorter[str](dict.fromkeys(found, ()))
    for name, declared in found.items():
        sorter.add(name, *declared.depends)
    try:
        return list(sorter.static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        cause = f"These indexers depend on each other: {' -> '.join(reversed(cycle))}."
        origin = entries[cycle[0]].declared["depends"].origin
        startup.problems.error(origin, cause, "Take one of them out of `depends`.")
        return list(found)
