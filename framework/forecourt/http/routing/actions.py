"""Actions, and what a router answers with."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar, Protocol

import werkzeug
from werkzeug.exceptions import NotFound

from forecourt.http.request import Request
from forecourt.http.results import Result

_NO_PARAMS: Mapping[str, Any] = MappingProxyType({})


class Action:
    """Answers a request from `execute`, whose parameters are filled by name and type.

    It is made anew for each request. `access` is "anonymous", "authenticated" or a resource.
    """

    methods: ClassVar[Sequence[str]] = ("GET",)
    access: ClassVar[str | None] = None
    csrf_exempt: ClassVar[bool] = False


class NoRoute(Action):
    """Answers what no router matched, or what raised NotFound. Replace it with a preference."""

    def execute(self, *args: Any, **kwargs: Any) -> Result | werkzeug.Response:
        raise NotFound("There is nothing at this address.")


@dataclass(frozen=True, eq=False)
class FunctionAction:
    """A function that serves as an action. Its parameters can ask for services too."""

    execute: Callable[..., Any]
    methods: Sequence[str] = ("GET",)
    access: str | None = None
    csrf_exempt: bool = False

    def __repr__(self) -> str:
        return f"{self.execute.__module__}:{getattr(self.execute, '__qualname__', 'function')}"


class Match:
    """A router's answer: an action's class, and values for the parameters of its `execute`."""

    __slots__ = ("action", "params")

    def __init__(self, action: Any, params: Mapping[str, Any] | None = None) -> None:
        self.action = action
        self.params = params or _NO_PARAMS

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Match) and (self.action, self.params) == (
            other.action,
            other.params,
        )

    def __hash__(self) -> int:
        return hash(self.action)

    def __repr__(self) -> str:
        return f"Match({self.action!r}, {dict(self.params)!r})"


class Router(Protocol):
    """An entry of `[lists.routers]`."""

    def match(self, request: Request) -> Match | None:
        """Return the action for `request.path`, or None to let the next router try."""
