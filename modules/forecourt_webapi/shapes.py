"""The type model. Readers, writers, JSON Schema and XML Schema are all derived from it.

Between a format and a service, data is *plain*: what JSON can hold, with dates, UUIDs, decimals
and bytes as strings.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

INT_RANGE = (-(2**63), 2**63 - 1)

Rules = Mapping[str, Any]
"""Constraints, under the names that `msgspec.Meta` gives them."""


@dataclass(frozen=True, eq=False)
class Scalar:
    cls: type
    rules: Rules = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Choice:
    """An Enum, or a Literal, which has no name. `members` maps plain values to Python's."""

    name: str
    cls: type
    members: Mapping[Any, Any]
    description: str = ""


@dataclass(frozen=True, eq=False)
class Nullable:
    inner: Shape


@dataclass(frozen=True, eq=False)
class ListOf:
    inner: Shape
    rules: Rules


@dataclass(frozen=True, eq=False)
class MapOf:
    inner: Shape
    rules: Rules
    key: Scalar


@dataclass(frozen=True, eq=False)
class Field:
    """A field or a parameter. `name` is the one that is sent, and `attribute` is Python's."""

    name: str
    attribute: str
    shape: Shape
    default: Callable[[], Any] | None = None
    description: str = ""
    examples: tuple[Any, ...] = ()
    computed: bool = False

    @property
    def required(self) -> bool:
        return self.default is None and not self.computed

    @property
    def defaults_to_none(self) -> bool:
        return (
            isinstance(self.shape, Nullable) and self.default is not None and self.default() is None
        )

    @property
    def repeats(self) -> bool:
        """Whether XML repeats this list's element, which it does if absent can mean empty."""
        return isinstance(self.shape, ListOf) and (self.default is None or self.default() == [])


@dataclass(eq=False)
class Record:
    """A dataclass or a Struct. It is filled in after it is made, since it may contain itself."""

    name: str
    cls: Callable[..., Any]
    description: str = ""
    fields: tuple[Field, ...] = field(default=(), repr=False)


Shape = Scalar | Choice | Nullable | ListOf | MapOf | Record


def bare(shape: Shape) -> Shape:
    """Return a shape without its `| None`."""
    return shape.inner if isinstance(shape, Nullable) else shape


def is_simple(shape: Shape) -> bool:
    """Say whether a piece of text can hold a value of this shape."""
    return isinstance(bare(shape), (Scalar, Choice))
