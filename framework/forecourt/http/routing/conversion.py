"""Converts a request's text to the types that parameters are annotated with."""

from __future__ import annotations

import enum
import math
import re
import types
from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin
from uuid import UUID

import msgspec
from werkzeug.datastructures import FileStorage

from forecourt.config.environment import FALSE_WORDS, TRUE_WORDS
from forecourt.di.signatures import EMPTY, split_annotated

_INTEGER = re.compile(r"\s*[+-]?[0-9]{1,100}\s*")
_NUMBER = re.compile(
    r"\s*[+-]?([0-9]{1,100}(\.[0-9]{0,100})?|\.[0-9]{1,100})([eE][+-]?[0-9]{1,3})?\s*"
)


class Converter(NamedTuple):
    """`convert` raises ValueError for a value that is not what `expected` describes."""

    convert: Callable[[Any], Any]
    expected: str


def converter_for(annotation: Any) -> Converter | None:
    """Return the converter to a type, or None if a visitor's data cannot make one."""
    kind, extras = split_annotated(annotation)
    if hasattr(kind, "__supertype__"):
        return converter_for(kind.__supertype__)
    if any(isinstance(extra, msgspec.Meta) for extra in extras) and (bare := converter_for(kind)):
        return Converter(
            lambda value: _checked(bare.convert(value), annotation),
            f"{bare.expected} within its limits",
        )
    if kind in (EMPTY, Any, object):
        return Converter(lambda value: value, "anything")
    if get_origin(kind) is Literal:
        return _choice({str(choice): choice for choice in get_args(kind)})
    if get_origin(kind) in (Union, types.UnionType):
        return _either([converter_for(member) for member in get_args(kind)])
    if (get_origin(kind) or kind) is dict:
        return Converter(lambda value: _checked(value, kind), "an object")
    if isinstance(kind, type) and issubclass(kind, enum.Enum):
        return _choice({str(member.value): member for member in kind})
    return _SIMPLE.get(kind) if isinstance(kind, type) else None


def _checked(value: Any, annotation: Any) -> Any:
    try:
        return msgspec.convert(value, annotation)
    except msgspec.ValidationError as error:
        raise ValueError(error) from None


def _choice(choices: dict[str, Any]) -> Converter:
    def convert(value: Any) -> Any:
        text = str(value.value if isinstance(value, enum.Enum) else value)
        if text not in choices:
            raise ValueError(value)
        return choices[text]

    return Converter(convert, f"one of: {', '.join(choices)}")


def _either(members: list[Converter | None]) -> Converter | None:
    options = [member for member in members if member]

    def convert(value: Any) -> Any:
        for option in options[:-1]:
            try:
                return option.convert(value)
            except ValueError:
                continue
        return options[-1].convert(value)

    return Converter(convert, " or ".join(o.expected for o in options)) if options else None


def _string(value: Any) -> str:
    # No database stores NUL, and no file's name has it.
    if isinstance(value, str) and "\0" not in value:
        return value
    raise ValueError(value)


def _integer(value: Any) -> int:
    if type(value) is int or (isinstance(value, str) and _INTEGER.fullmatch(value)):
        return int(value)
    raise ValueError(value)


def _decimal(value: Any) -> Decimal:
    if isinstance(value, (str, int, float, Decimal)) and _NUMBER.fullmatch(str(value)):
        return Decimal(str(value))
    raise ValueError(value)


def _float(value: Any) -> float:
    if math.isfinite(number := float(_decimal(value))):
        return number
    raise ValueError(value)


def _boolean(value: Any) -> bool:
    text = str(value).lower()
    if text not in TRUE_WORDS and text not in FALSE_WORDS:
        raise ValueError(value)
    return text in TRUE_WORDS


def _parsed(kind: type, parse: Callable[[str], Any]) -> Callable[[Any], Any]:
    return lambda value: value if isinstance(value, kind) else parse(_string(value))


def _upload(value: Any) -> FileStorage:
    if not isinstance(value, FileStorage):
        raise ValueError(value)
    return value


_SIMPLE: dict[type, Converter] = {
    str: Converter(_string, "text"),
    int: Converter(_integer, "a whole number"),
    float: Converter(_float, "a number"),
    Decimal: Converter(_decimal, "a number"),
    bool: Converter(_boolean, "true or false"),
    date: Converter(_parsed(date, date.fromisoformat), "a date such as 2030-01-31"),
    time: Converter(_parsed(time, time.fromisoformat), "a time such as 14:30"),
    datetime: Converter(_parsed(datetime, datetime.fromisoformat), "a time like 2030-01-31T14:30"),
    UUID: Converter(_parsed(UUID, UUID), "a UUID"),
    FileStorage: Converter(_upload, "a file, sent as multipart/form-data"),
}
