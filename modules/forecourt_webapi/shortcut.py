"""Lets msgspec read valid JSON straight into an operation's arguments, ten times as fast.

msgspec overlooks unknown fields and takes "NaN" for a Decimal, so the JSON must first fit a strict
copy of the types. Whatever is declined here goes to the converters, which have the last word.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal

import msgspec
from msgspec import UNSET, Meta

from forecourt_webapi.limits import Limits
from forecourt_webapi.scalars import DECIMAL, constrained
from forecourt_webapi.shapes import Choice, ListOf, MapOf, Nullable, Record, Scalar, Shape

Shortcut = Callable[[bytes], dict[str, Any] | None]


class _NoShortcut(Exception):
    """The types hold something that only the converters can check."""


class _DecimalText:
    """Stands for a Decimal in the strict copy."""


_CHECKED = _DecimalText()
_is_decimal = re.compile(DECIMAL).match


def _check_decimal(kind: type, text: Any) -> _DecimalText:
    # Matching the pattern takes longer than decoding a record, and plain digits do not need it.
    if type(text) is str and (
        (len(text) <= 100 and text.isascii() and text.replace(".", "", 1).isdigit())
        or _is_decimal(text)
    ):
        return _CHECKED
    raise ValueError


def make_shortcut(parameters: Record, hints: Mapping[str, Any], limits: Limits) -> Shortcut | None:
    """Return a function from JSON to the arguments that it holds, or to None if it declines."""
    names = [field.name for field in parameters.fields]
    try:
        strict = _struct(
            [(f.name, _strict(f.shape, limits, (parameters,)), UNSET) for f in parameters.fields]
        )
        check = msgspec.json.Decoder(strict, dec_hook=_check_decimal).decode
        decode = msgspec.json.Decoder(_struct([(n, hints[n], UNSET) for n in names])).decode
    except (_NoShortcut, TypeError, ValueError):
        return None
    as_dict = msgspec.structs.asdict

    def shortcut(data: bytes) -> dict[str, Any] | None:
        try:
            check(data)
            arguments: dict[str, Any] = as_dict(decode(data))
        except (msgspec.DecodeError, ValueError):
            return None
        for name in names:
            if arguments[name] is UNSET:
                del arguments[name]
        return arguments

    return shortcut


def _struct(fields: list[Any], names: dict[str, str] | None = None) -> Any:
    return msgspec.defstruct(
        "Arguments", fields, kw_only=True, forbid_unknown_fields=True, rename=names, gc=False
    )


def _strict(shape: Shape, limits: Limits, within: tuple[Shape, ...]) -> Any:
    if shape in within or len(within) >= limits.max_depth:
        raise _NoShortcut
    within = (*within, shape)
    match shape:
        case Scalar() if shape.cls is Decimal:
            if shape.rules:
                raise _NoShortcut
            return _DecimalText
        case Scalar():
            return constrained(shape)
        case Choice():
            return Literal[tuple(shape.members)]
        case Nullable():
            return _strict(shape.inner, limits, within) | None
        case ListOf():
            item = _strict(shape.inner, limits, within)
            return Annotated[list[item], Meta(**limits.capped(shape.rules))]  # type: ignore[valid-type]
        case MapOf():
            key, item = constrained(shape.key), _strict(shape.inner, limits, within)
            return Annotated[dict[key, item], Meta(**limits.capped(shape.rules))]  # type: ignore[valid-type]
        case Record():
            if any(field.computed for field in shape.fields):
                raise _NoShortcut
            fields = [(f.attribute, _strict(f.shape, limits, within), UNSET) for f in shape.fields]
            return _struct(fields, {field.attribute: field.name for field in shape.fields})
