"""Annotations that ask the object manager for more than a plain object."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Listed:
    """`Annotated[Sequence[T], Listed("name")]` receives the objects of `[lists.name]`, in order.

    `Mapping[str, T]` receives them by name. With `Lazy[T]` for `T`, each is looked up when called.
    """

    name: str


class Lazy(Protocol[T_co]):
    """Call it to get the `T` of the current scope. Holding one makes nothing short-lived."""

    def __call__(self) -> T_co: ...


class Factory(Protocol[T_co]):
    """Call it to make a new `T`. Keyword arguments go to the constructor; the rest is injected."""

    def __call__(self, **arguments: Any) -> T_co: ...
