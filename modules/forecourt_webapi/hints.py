"""Turns annotations into shapes, and says what is wrong with those that have none."""

from __future__ import annotations

import enum
import re
import types
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, Union, get_args, get_origin
from uuid import UUID

import msgspec

from forecourt_webapi.docstrings import own_docstring, split_docstring
from forecourt_webapi.limits import Limits
from forecourt_webapi.records import Declared, declared_fields, is_record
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
    bare,
)

SUPPORTED = (
    "Use str, int, float, bool, Decimal, date, datetime, UUID, bytes, an Enum, a Literal, "
    "X | None, list[X], dict[str, X], a dataclass or a msgspec Struct."
)
UNREADABLE_FIX = "Correct them. What they name must be at the top level of the Python module."
_NUMBER = ("ge", "gt", "le", "lt", "multiple_of")
_LENGTH = ("min_length", "max_length")
_RULES: Mapping[Any, tuple[str, ...]] = {
    str: (*_LENGTH, "pattern"),
    bytes: _LENGTH,
    int: _NUMBER,
    float: _NUMBER,
    Decimal: _NUMBER,
    datetime: ("tz",),
    bool: (),
    date: (),
    UUID: (),
    list: _LENGTH,
    dict: _LENGTH,
}
_EVERY_RULE = (*_NUMBER, *_LENGTH, "pattern", "tz")
_XML_NAME = re.compile(r"[^\W\d][\w.-]*")
_UNIONS = (Union, types.UnionType)

Report = Callable[[str, str], None]
"""Takes a cause and a fix."""


class ShapeReader:
    """Reads the types of one API, in which each record and Enum has one shape and one name."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._known: dict[Any, Shape] = {}
        self._names = {"Problem", "ErrorDetail", "ErrorField"}  # the descriptions' own

    def field(self, declared: Declared, note: str, where: str, report: Report) -> Field:
        if not _XML_NAME.fullmatch(declared.name):
            fix = "Use letters, digits, `_`, `-` and `.`, and start with a letter."
            report(f"{where} is sent as `{declared.name}`, which XML cannot use as a name.", fix)
        metas = list(_metas(declared.hint))
        return Field(
            declared.name,
            declared.attribute,
            self.shape(declared.hint, where, report),
            declared.default,
            next((meta.description for meta in metas if meta.description), note),
            next((tuple(meta.examples) for meta in metas if meta.examples), ()),
            declared.computed,
        )

    def shape(self, hint: Any, where: str, report: Report, **rules: Any) -> Shape:
        """Return the shape for `hint`. After a report, that is a stand-in."""
        origin, arguments = get_origin(hint) or hint, get_args(hint)
        if origin is Annotated:
            return self.shape(arguments[0], where, report, **self._rules(arguments[1:]) | rules)
        if type(hint).__name__ in ("NewType", "TypeAliasType"):
            inner = getattr(hint, "__supertype__", None) or hint.__value__
            return self.shape(inner, where, report, **rules)
        if origin in _UNIONS:
            rest = [each for each in arguments if each not in (types.NoneType, msgspec.UnsetType)]
            if len(rest) == 1:
                shape = self.shape(rest[0], where, report, **rules)
                return Nullable(bare(shape)) if types.NoneType in arguments else shape
        allowed = _RULES.get(origin, ()) if isinstance(origin, type) else ()
        for rule in sorted(rules.keys() - set(allowed)):
            fix = f"Remove it. This type takes: {', '.join(allowed) or 'no constraints'}."
            report(f"{where} has the constraint `{rule}`, which {_spelled(hint)} cannot have.", fix)
            del rules[rule]
        if origin is int and type(rules.get("multiple_of", 1)) is not int:
            report(f"{where} is an int whose `multiple_of` is not.", "Give a whole number.")
            del rules["multiple_of"]
        found = self._bare(hint, where, report, rules)
        if found is None:
            report(f"{where} is {_spelled(hint)}, which a web API cannot carry.", SUPPORTED)
        return found or Scalar(str)

    def _bare(self, hint: Any, where: str, report: Report, rules: dict[str, Any]) -> Shape | None:
        origin, arguments = get_origin(hint) or hint, get_args(hint)
        if origin is Literal:
            choice = _choice("", {value: value for value in arguments if value is not None})
            return Nullable(choice) if choice and None in arguments else choice
        if not isinstance(origin, type):
            return None
        if origin in (list, dict):
            if len(arguments) != (1 if origin is list else 2):
                return None
            inner = self.shape(arguments[-1], f"{where}[]", report)
            if origin is list:
                return ListOf(inner, rules)
            key = self.shape(arguments[0], f"A key of {where}", report)
            return MapOf(inner, rules, key) if isinstance(key, Scalar) and key.cls is str else None
        if origin in _RULES:
            return Scalar(origin, _whole_bounds(rules) if origin is int else _tightest(rules))
        if issubclass(origin, enum.Enum) and not issubclass(origin, enum.Flag):
            if hint not in self._known:
                members = {member.value: member for member in origin}
                if not (choice := _choice(self._name(hint), members, own_docstring(origin))):
                    return None
                self._known[hint] = choice
            return self._known[hint]
        if is_record(origin):
            return self._known.get(hint) or self._record(hint, origin, where, report)
        return None

    def _record(self, hint: Any, cls: type, where: str, report: Report) -> Record:
        prose, notes = split_docstring(own_docstring(cls))
        record = self._known[hint] = Record(self._name(hint), cls, prose)
        config = getattr(cls, "__struct_config__", None)
        if config and (config.array_like or config.tag is not None):
            cause = f"{where} is {cls.__name__}, a Struct with `array_like` or a tag."
            report(cause, "Remove that option: a web API sends a Struct as its fields alone.")
        try:
            fields = list(declared_fields(cls, get_args(hint)))
        except Exception as error:  # An annotation is code, and can fail in any way.
            cause = f"The annotations of {cls.__name__}, at {where}, cannot be read: {error}."
            report(cause, UNREADABLE_FIX)
            fields = []
        record.fields = tuple(
            self.field(each, notes.get(each.attribute, ""), f"{where}.{each.attribute}", report)
            for each in fields
        )
        return record

    def _rules(self, extras: Iterable[Any]) -> dict[str, Any]:
        rules: dict[str, Any] = {}
        for meta in (extra for extra in extras if isinstance(extra, msgspec.Meta)):
            rules |= {n: getattr(meta, n) for n in _EVERY_RULE if getattr(meta, n) is not None}
            if (meta.extra or {}).get("forecourt.page_size"):
                rules["le"] = self._limits.max_page_size
        return rules

    def _name(self, hint: Any) -> str:
        """The first class with a name keeps it, and a later one gets its package's before it."""
        name = plain = _type_name(hint)
        package = hint.__module__.partition(".")[0].title().replace("_", "")
        number = 0
        while name in self._names:
            number += 1
            name = f"{package}{plain}{number if number > 1 else ''}"
        self._names.add(name)
        return name


def _choice(name: str, members: dict[Any, Any], description: str = "") -> Choice | None:
    kinds = {type(value) for value in members}
    return Choice(name, kinds.pop(), members, description) if kinds in ({str}, {int}) else None


def _whole_bounds(rules: dict[str, Any]) -> dict[str, Any]:
    """Return an int's rules with `ge` and `le` as its only bounds, and within 64 bits."""
    least, most = INT_RANGE
    least = max(least, -(-rules.pop("ge", least) // 1), rules.pop("gt", least - 1) // 1 + 1)
    most = min(most, rules.pop("le", most) // 1, -(-rules.pop("lt", most + 1) // 1) - 1)
    return rules | {"ge": int(least), "le": int(most)}


def _tightest(rules: dict[str, Any]) -> dict[str, Any]:
    """Nested annotations can give two bounds on one side, and both schemas allow only one."""
    if "ge" in rules and "gt" in rules:
        del rules["gt" if rules["ge"] > rules["gt"] else "ge"]
    if "le" in rules and "lt" in rules:
        del rules["lt" if rules["le"] < rules["lt"] else "le"]
    return rules


def _metas(hint: Any) -> Iterator[msgspec.Meta]:
    if get_origin(hint) in (Annotated, *_UNIONS):
        for argument in reversed(get_args(hint)):
            yield from [argument] if isinstance(argument, msgspec.Meta) else _metas(argument)


def _type_name(hint: Any) -> str:
    origin, arguments = get_origin(hint) or hint, get_args(hint)
    if origin is Annotated:
        return _type_name(arguments[0])
    name = re.sub(r"[^A-Za-z0-9]", "", getattr(origin, "__name__", "Value")).lstrip("0123456789")
    name = name[:1].upper() + name[1:] or "Value"
    return f"{name}Of{'And'.join(map(_type_name, arguments))}" if arguments else name


def _spelled(hint: Any) -> str:
    return f"`{hint.__qualname__ if isinstance(hint, type) else repr(hint)}`".replace("typing.", "")
