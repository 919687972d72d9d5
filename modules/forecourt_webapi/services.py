"""Services and operations as start-up has prepared them, and the one way to call them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from werkzeug.exceptions import HTTPException

from forecourt import Origin
from forecourt_webapi.errors import InvalidInput
from forecourt_webapi.limits import Limits
from forecourt_webapi.outgoing import Flatten, Mismatch
from forecourt_webapi.routes import Route
from forecourt_webapi.scalars import Convert, Rejected
from forecourt_webapi.shapes import Record, Shape
from forecourt_webapi.shortcut import Shortcut

ANONYMOUS = "anonymous"


@dataclass(frozen=True)
class Forced:
    """A parameter that is taken from the caller: from a claim, or without one from the name."""

    name: str
    claim: str | None
    convert: Callable[[str], Any]


@dataclass(frozen=True, eq=False)
class Operation:
    """One method of a service. `parameters` are those that a request may give."""

    service: str
    name: str
    origin: Origin
    description: str
    access: str
    route: Route | None
    errors: tuple[type[HTTPException], ...]
    parameters: Record
    result: Shape | None
    forced: tuple[Forced, ...]
    defaults: tuple[tuple[str, Callable[[], Any]], ...]
    required: frozenset[str]
    convert: Convert
    shortcut: Shortcut | None
    flatten: Flatten | None
    lookup: Callable[[], Any]

    def quick_arguments(self, data: bytes) -> dict[str, Any] | None:
        """Return the arguments in a JSON object, or None if `arguments` has to decide."""
        found = self.shortcut(data) if self.shortcut else None
        return found if found is not None and found.keys() >= self.required else None

    def arguments(self, plain: Any) -> dict[str, Any]:
        """Return the arguments in plain data, or raise InvalidInput."""
        try:
            arguments: dict[str, Any] = self.convert(plain, 0)
        except Rejected as error:
            fields = {path[1:] or self.name: message for path, message in error.found.items()}
            for name in fields.keys() & {forced.name for forced in self.forced}:
                fields[name] = "This is taken from the caller's identity. Leave it out."
            raise InvalidInput(fields) from None
        return arguments

    def call(self, arguments: dict[str, Any]) -> Any:
        """Call the method of this area's object, and return its result as plain data."""
        for name, default in self.defaults:
            if name not in arguments:
                arguments[name] = default()
        result = getattr(self.lookup(), self.name)(**arguments)
        try:
            return self.flatten(result) if self.flatten else None
        except Mismatch as mismatch:
            cause = f"In {self.service}.{self.name}, result{mismatch.path} {mismatch.cause}."
            raise TypeError(f"{cause} Return what the annotation says.") from mismatch.__cause__


@dataclass(frozen=True, eq=False)
class Service:
    name: str
    cls: type
    description: str
    operations: Mapping[str, Operation]


@dataclass(frozen=True, eq=False)
class Api:
    """Every service of one area. `descriptions` is the access that reading about them needs."""

    title: str
    version: str
    descriptions: str
    limits: Limits
    services: Mapping[str, Service]

    @property
    def operations(self) -> list[Operation]:
        return [each for service in self.services.values() for each in service.operations.values()]

    def listing(self, operation: Operation, path: str, method: str) -> dict[str, Any]:
        """Return an operation as `forecourt routes` lists it."""
        cls = self.services[operation.service].cls
        return {
            "path": path,
            "methods": [method],
            "target": f"{cls.__module__}:{cls.__qualname__}.{operation.name}",
            "access": operation.access,
            "name": f"{operation.service}.{operation.name}",
            "origin": operation.origin,
        }

    def step(self, operation: Operation) -> dict[str, Any]:
        """Return an operation as `forecourt explain` shows it."""
        return {
            "name": "operation",
            "outcome": f"{operation.service}.{operation.name}",
            "class": self.services[operation.service].cls,
            "method": operation.name,
            "access": operation.access,
            "origin": operation.origin,
        }
