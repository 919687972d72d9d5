"""Builds a service's values from plain data, and names every field that is wrong."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

from forecourt import suggest
from forecourt_webapi.limits import Limits
from forecourt_webapi.scalars import (
    Convert,
    Rejected,
    choice_converter,
    scalar_converter,
    unexpected,
)
from forecourt_webapi.shapes import Choice, ListOf, MapOf, Nullable, Record, Rules, Scalar, Shape

MAX_ERRORS = 50


class Converters:
    """Prepares a converter for each shape, once."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._max_depth = limits.max_depth
        self._records: dict[Record, Convert] = {}

    def of(self, shape: Shape) -> Convert:
        match shape:
            case Scalar():
                return scalar_converter(shape)
            case Choice():
                return choice_converter(shape)
            case Nullable():
                inner = self.of(shape.inner)
                return lambda value, depth: None if value is None else inner(value, depth)
            case ListOf():
                return self._list(shape)
            case MapOf():
                return self._map(shape)
            case Record():
                return self._records.get(shape) or self._record(shape)

    def _enter(self, value: Any, cls: type, depth: int) -> None:
        if type(value) is not cls:
            raise unexpected(value, "a list" if cls is list else "an object")
        if depth >= self._max_depth:
            raise Rejected(too_deep(self._max_depth))

    def _list(self, shape: ListOf) -> Convert:
        inner, rules = self.of(shape.inner), self._limits.capped(shape.rules)

        def convert(value: Any, depth: int) -> list[Any]:
            self._enter(value, list, depth)
            _check_length(value, rules)
            items: list[Any] = []
            found: dict[str, str] = {}
            for index, item in enumerate(value):
                try:
                    items.append(inner(item, depth + 1))
                except Rejected as error:
                    _note(found, f"[{index}]", error)
            if found:
                raise Rejected(found)
            return items

        return convert

    def _map(self, shape: MapOf) -> Convert:
        check_key, inner = self.of(shape.key), self.of(shape.inner)
        rules = self._limits.capped(shape.rules)

        def convert(value: Any, depth: int) -> dict[str, Any]:
            self._enter(value, dict, depth)
            _check_length(value, rules)
            entries: dict[str, Any] = {}
            found: dict[str, str] = {}
            for key, item in value.items():
                try:
                    entries[check_key(key, depth)] = inner(item, depth + 1)
                except Rejected as error:
                    _note(found, f"[{_short(key)}]", error)
            if found:
                raise Rejected(found)
            return entries

        return convert

    def _record(self, shape: Record) -> Convert:
        fields: dict[str, tuple[str, Convert]] = {}
        names = {field.name for field in shape.fields}
        required = [field.name for field in shape.fields if field.required]

        def convert(value: Any, depth: int) -> Any:
            self._enter(value, dict, depth)
            values: dict[str, Any] = {}
            found: dict[str, str] = {}
            for name, item in value.items():
                try:
                    if name in fields:
                        attribute, inner = fields[name]
                        values[attribute] = inner(item, depth + 1)
                    elif name not in names:  # A computed field may be sent back, and is ignored.
                        raise Rejected(_unknown(name, names))
                except Rejected as error:
                    _note(found, f".{_short(name)}", error)
            for name in required:
                if name not in value:
                    found[f".{name}"] = "This is required."
            if found:
                raise Rejected(found)
            try:
                return shape.cls(**values)
            except (ValueError, TypeError) as error:  # from __post_init__, as msgspec has it
                raise Rejected(str(error)) from None

        self._records[shape] = convert
        fields |= {f.name: (f.attribute, self.of(f.shape)) for f in shape.fields if not f.computed}
        return convert


def too_deep(limit: int) -> str:
    return f"The data is nested more than {limit} levels deep."


def _check_length(value: Any, rules: Rules) -> None:
    if len(value) > rules["max_length"]:
        raise Rejected(f"Expected at most {rules['max_length']} items, got {len(value)}.")
    if len(value) < rules.get("min_length", 0):
        raise Rejected(f"Expected at least {rules['min_length']} items, got {len(value)}.")


def _note(found: dict[str, str], step: str, error: Rejected) -> None:
    found |= {step + path: message for path, message in error.found.items()}
    if len(found) >= MAX_ERRORS:
        raise Rejected(dict(itertools.islice(found.items(), MAX_ERRORS))) from None


def _unknown(name: str, known: Iterable[str]) -> str:
    listed = f"The fields are: {', '.join(sorted(known))}." if known else "Remove it."
    return f"There is no such field. {suggest(_short(name), known, listed)}"


def _short(name: str) -> str:
    return name if len(name) <= 100 else f"{name[:100]}..."
