"""The plan of an area's graph, as plain data: nodes, their arguments and their faults."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from forecourt.config.entries import Entry
from forecourt.config.merge import Merged, spell
from forecourt.config.problems import Origin
from forecourt.di.wiring import Key

Provider = Callable[[Any], Any]
"""Takes the current scope, or None, and returns an object."""

FaultKind = Literal["value", "provider", "wiring"]


@dataclass(frozen=True)
class Fault:
    """Why a node cannot be built: it lacks a plain value or a provider, or it is miswired."""

    kind: FaultKind
    cause: str
    fix: str
    origin: Origin | None = None
    drawing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Constant:
    value: Any
    copied: bool = True


@dataclass(frozen=True)
class Need:
    """An object. `asked` is the key before preferences; `how` says when it is looked up."""

    node: Node
    asked: Key
    how: Literal["now", "optional", "lazy", "factory"] = "now"

    @property
    def is_deferred(self) -> bool:
        return self.how in ("lazy", "factory")


@dataclass(frozen=True)
class Group:
    """A table or a list that has objects in it."""

    kind: type
    members: dict[Any, Value]


Value = Constant | Need | Group


@dataclass(frozen=True)
class Argument:
    name: str
    value: Value
    declared: Merged | None = None


@dataclass(frozen=True)
class Plugin:
    entry: Entry
    need: Need


@dataclass(eq=False)
class Node:
    """How one key is built in one area.

    An *open* node serves `Factory` and `create`, whose callers pass what cannot be injected.
    """

    key: Key
    area: str
    is_open: bool = False
    cls: type | None = None
    maker: Callable[..., Any] | None = None
    factory: Merged | None = None
    arguments: list[Argument] = field(default_factory=list)
    positional: tuple[str, ...] = ()
    plugins: list[Plugin] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    declared_lifetime: Merged | None = None
    lifetime: str = "area"
    scoped: bool = False
    scoped_by: tuple[str, Node] | None = None
    needs_request: bool = False
    lacks: frozenset[FaultKind] = frozenset()
    settled: bool = False
    provide: Provider = field(init=False, repr=False)
    build: Provider = field(init=False, repr=False)

    @property
    def name(self) -> str:
        return spell(self.key)

    def needs(self) -> Iterator[tuple[str, Need]]:
        """Yield every object that this one is given or can look up, each with a label."""
        for argument in self.arguments:
            for need in needs_of(argument.value):
                yield argument.name, need
        for plugin in self.plugins:
            yield f"plugin {plugin.entry.name}", plugin.need


def needs_of(value: Value) -> Iterator[Need]:
    if isinstance(value, Need):
        yield value
    elif isinstance(value, Group):
        for member in value.members.values():
            yield from needs_of(member)


def draw(top: str, origin: Origin | None, steps: list[tuple[str, str]]) -> tuple[str, ...]:
    """Draw a chain of needs, from `top` down through labelled steps."""
    lines = [f"{top}    {origin}" if origin else top]
    for depth, (label, name) in enumerate(steps):
        lines.append(f"{'   ' * min(depth, 12)}└─ {label}: {name}")
    return tuple(lines)
