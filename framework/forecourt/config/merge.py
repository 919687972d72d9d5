"""The one merge rule: tables merge by key, anything else replaces, and nothing is forgotten."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from forecourt.config.problems import Origin, Problems

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


@dataclass(frozen=True)
class Source:
    """A file or callback that declares things, and its standing in the merge order."""

    file: str
    module: str | None = None
    follows: frozenset[str] = field(default=frozenset(), repr=False)
    area: str | None = None
    python: bool = False


class Document(NamedTuple):
    source: Source
    data: Mapping[Any, Any]


class Setting(NamedTuple):
    """One source's word on one key."""

    value: Any
    source: Source
    path: tuple[Any, ...]

    @property
    def origin(self) -> Origin:
        return Origin(self.source.file, dotted(self.path))


class Merged:
    """A merged table or value. `history` has every setting of it, the winning one last."""

    __slots__ = ("children", "history")

    def __init__(self) -> None:
        self.history: list[Setting] = []
        self.children: dict[Any, Merged] | None = None

    @property
    def origin(self) -> Origin:
        """The file and key that set this last."""
        return self.history[-1].origin

    @property
    def value(self) -> Any:
        """The merged value as plain data."""
        if self.children is not None:
            return {key: child.value for key, child in self.children.items()}
        return self.history[-1].value if self.history else None

    def get(self, key: Any, default: Any = None) -> Any:
        """Return the plain value under `key`."""
        return self[key].value if key in self else default

    def items(self) -> Iterator[tuple[Any, Merged]]:
        """Yield the keys of a table, each with what was merged under it."""
        return iter((self.children or {}).items())

    def __getitem__(self, key: Any) -> Merged:
        """Return what was merged under `key`, which is empty and false if nobody set it."""
        return (self.children or {}).get(key) or Merged()

    def __contains__(self, key: Any) -> bool:
        return self.children is not None and key in self.children

    def __bool__(self) -> bool:
        return bool(self.history)


class Rules:
    """The points at which a file format can bend the merge."""

    def key(self, key: Any, path: tuple[Any, ...], source: Source) -> Any:
        """Return the one spelling of a key that has several, or None to leave the key out."""
        return key

    def is_whole(self, table: Mapping[Any, Any], path: tuple[Any, ...]) -> bool:
        """Say whether a table is a single value that replaces, instead of merging by key."""
        return False

    def same(self, first: Any, second: Any) -> bool:
        return type(first) is type(second) and bool(first == second)


def merge(documents: Iterable[Document], problems: Problems, rules: Rules | None = None) -> Merged:
    """Merge documents, weakest first, and report the conflicts that nothing settles."""
    rules = rules or Rules()
    root = Merged()
    contested: dict[int, Merged] = {}
    for source, data in documents:
        _apply(root, Setting(data, source, ()), rules, contested)
    for item in contested.values():
        _check(item, problems, rules.same)
    return root


def overlay(layers: Iterable[Merged]) -> Merged:
    """Stack tables that are each merged already, as a subclass's lies on its base class's."""
    result = Merged()
    for layer in layers:
        if not layer:
            continue
        result.history = result.history + layer.history
        if layer.children is None or result.children is None:
            result.children = layer.children
        else:
            below = result.children
            result.children = below | {
                key: overlay([below[key], child]) if key in below else child
                for key, child in layer.items()
            }
    return result


def dotted(path: Iterable[Any]) -> str:
    """Spell a path of keys as TOML does."""
    names = (key if isinstance(key, str) else spell(key) for key in path)
    return ".".join(
        name if _BARE_KEY.fullmatch(name) else json.dumps(name, ensure_ascii=False)
        for name in names
    )


def spell(thing: Any) -> str:
    """Spell a class or function as a file would refer to it."""
    if isinstance(thing, str):
        return thing
    if not hasattr(thing, "__qualname__") or hasattr(thing, "__origin__"):
        return repr(thing)
    module, name = thing.__module__, thing.__qualname__
    if module == "builtins":
        return str(name)
    return f"{_shortest_home(module, name, thing)}:{name}"


def _shortest_home(module: str, name: str, thing: Any) -> str:
    package = module.partition(".")[0]
    exported = vars(sys.modules[package]).get(name) if package in sys.modules else None
    return package if exported is thing else module


def _apply(item: Merged, setting: Setting, rules: Rules, contested: dict[int, Merged]) -> None:
    value, source, path = setting
    is_table = isinstance(value, Mapping) and not rules.is_whole(value, path)
    if item.history and not (is_table and item.children is not None):
        contested[id(item)] = item
    item.history.append(setting)
    if not is_table:
        for replaced in _descendants(item):
            contested.pop(id(replaced), None)
        item.children = None
        return
    if item.children is None:
        item.children = {}
    for written, child in value.items():
        key = rules.key(written, path, source)
        if key is None:
            continue
        if key not in item.children:
            item.children[key] = Merged()
        _apply(item.children[key], Setting(child, source, (*path, written)), rules, contested)


def _descendants(item: Merged) -> Iterator[Merged]:
    for _, child in item.items():
        yield child
        yield from _descendants(child)


def _outranks(later: Source, earlier: Source) -> bool:
    return (
        later.module is None
        or earlier.module is None
        or later.area != earlier.area
        or later.module == earlier.module
        or earlier.module in later.follows
    )


def _check(item: Merged, problems: Problems, same: Callable[[Any, Any], bool]) -> None:
    *others, winner = item.history
    for index, rival in enumerate(others):
        settled = any(_outranks(later.source, rival.source) for later in item.history[index + 1 :])
        both_merged = item.children is not None and isinstance(rival.value, Mapping)
        if settled or both_merged or same(rival.value, winner.value):
            continue
        first, second = rival.source.module, winner.source.module
        problems.error(
            winner.origin,
            f"Conflict: the modules {first} and {second} set `{dotted(winner.path)}` "
            "differently, and neither is ordered after the other.",
            f"Settle the key in the project's {_project_file(winner.source)}, "
            f'or add `after = ["{first}"]` to the etc/module.toml of {second}.',
            [str(rival.origin), str(winner.origin)],
        )


def _project_file(source: Source) -> str:
    name = source.file.rpartition("/")[2]
    if "/etc/" not in source.file:
        return f"own {name}"
    return f"etc/{source.area}/{name}" if source.area else f"etc/{name}"
