"""Turns a service's result into plain data. Only what the declared type has is let out."""

from __future__ import annotations

import enum
import math
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from msgspec import UNSET, to_builtins

from forecourt_webapi.shapes import (
    INT_RANGE,
    Choice,
    Field,
    ListOf,
    MapOf,
    Nullable,
    Record,
    Scalar,
    Shape,
)

Flatten = Callable[[Any], Any]
_LEAST, _MOST = INT_RANGE


class Mismatch(Exception):
    """A value is not of its declared type. `path` grows as this passes out through the records."""

    def __init__(self, value: Any, expected: str) -> None:
        self.path = ""
        self.cause = f"must be {expected}, and is this {type(value).__qualname__}"
        if value is None or isinstance(value, (float, Decimal)):
            self.cause = f"must be {expected}, and is {value}"


class Flatteners:
    """Prepares a function for each shape, once."""

    def __init__(self) -> None:
        self._records: dict[Record, Flatten] = {}

    def of(self, shape: Shape) -> Flatten:
        match shape:
            case Scalar():
                return _SCALARS.get(shape.cls) or _builtin(shape.cls)
            case Choice():
                return _choice(shape)
            case Nullable():
                inner = self.of(shape.inner)
                return lambda value: None if value is None else inner(value)
            case ListOf():
                return _list(self.of(shape.inner))
            case MapOf():
                return _map(self.of(shape.inner))
            case Record():
                return self._records.get(shape) or self._record(shape)

    def _record(self, shape: Record) -> Flatten:
        fields: list[tuple[str, str, Flatten]] = []

        def flatten(value: Any) -> dict[str, Any]:
            plain = {}
            for name, attribute, inner in fields:
                try:
                    item = getattr(value, attribute)
                except AttributeError as error:
                    raise Mismatch(value, f"a {shape.name}") from error
                try:
                    if item is not UNSET:
                        plain[name] = inner(item)
                except Mismatch as mismatch:
                    mismatch.path = f".{attribute}{mismatch.path}"
                    raise
            return plain

        self._records[shape] = flatten
        fields += [(field.name, field.attribute, self.of(field.shape)) for field in shape.fields]
        return flatten


def plain_default(field: Field) -> Any:
    """Return a field's default as plain data, or UNSET if it has no fixed one to show."""
    if field.default is None or (value := field.default()) is UNSET or value != field.default():
        return UNSET
    try:
        return Flatteners().of(field.shape)(value)
    except Mismatch:
        return UNSET


def _list(inner: Flatten) -> Flatten:
    def flatten(value: Any) -> list[Any]:
        if type(value) is not list and (
            isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable)
        ):
            raise Mismatch(value, "a list")
        return [inner(item) for item in value]

    return flatten


def _map(inner: Flatten) -> Flatten:
    def flatten(value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise Mismatch(value, "a dict")
        return {_text(key): inner(item) for key, item in value.items()}

    return flatten


def _choice(shape: Choice) -> Flatten:
    def flatten(value: Any) -> Any:
        plain = value.value if isinstance(value, enum.Enum) else value
        if type(plain) is not shape.cls or plain not in shape.members:
            raise Mismatch(value, f"one of {', '.join(map(repr, shape.members))}")
        return plain

    return flatten


def _builtin(cls: type) -> Flatten:
    def flatten(value: Any) -> Any:
        if not isinstance(value, cls) or (cls is date and isinstance(value, datetime)):
            raise Mismatch(value, f"a {cls.__name__}")
        return to_builtins(value, enc_hook=lambda subclass: subclass.isoformat())

    return flatten


def _text(value: Any) -> str:
    if type(value) is str:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    raise Mismatch(value, "a str")


def _integer(value: Any) -> int:
    if isinstance(value, int) and type(value) is not bool and _LEAST <= value <= _MOST:
        return int(value)
    raise Mismatch(value, "an int of at most 64 bits")


def _float(value: Any) -> float:
    if isinstance(value, (float, int)) and math.isfinite(value):
        return float(value)
    raise Mismatch(value, "a finite float")


def _decimal(value: Any) -> str:
    if isinstance(value, Decimal) and value.is_finite():
        text = str(value)
        return format(value, "f") if "E" in text else text
    if type(value) is int:  # what `sum` gives for no items
        return str(value)
    raise Mismatch(value, "a finite Decimal")


_SCALARS: Mapping[type, Flatten] = {str: _text, int: _integer, float: _float, Decimal: _decimal}
