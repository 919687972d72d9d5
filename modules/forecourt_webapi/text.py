"""Reads text, from a URL or from XML, as plain data."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from forecourt_webapi.shapes import Choice, Scalar, Shape, bare

_INTEGER = re.compile(r"[+-]?[0-9]{1,40}").fullmatch
_FLOAT = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?").fullmatch
_ZONED_DATE = re.compile(r"([0-9-]{10})(?:Z|[+-][0-9]{2}:[0-9]{2})").fullmatch
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class Malformed:
    """Stands in plain data for what could not be read, to be reported with its field's name."""

    def __init__(self, message: str) -> None:
        self.message = message


def text_reader(shape: Shape) -> Callable[[str], Any]:
    """Return a function from text to the plain data of a scalar or a choice."""
    shape = bare(shape)
    assert isinstance(shape, (Scalar, Choice))
    return _READERS.get(shape.cls, str.strip)


def _integer(text: str) -> int | Malformed:
    if _INTEGER(text) or _INTEGER(text.strip()):
        return int(text.strip())
    return Malformed("Expected a whole number of at most 64 bits.")


def _float(text: str) -> float | Malformed:
    if _FLOAT(text := text.strip()) and math.isfinite(number := float(text)):
        return number
    return Malformed("Expected a finite number.")


def _boolean(text: str) -> bool | Malformed:
    found = _BOOLEANS.get(text.strip().lower())
    return Malformed("Expected true or false.") if found is None else found


def _date(text: str) -> str:
    zoned = _ZONED_DATE(text := text.strip())  # XML Schema allows a zone, and Java sends one
    return zoned[1] if zoned else text


_READERS: Mapping[type, Callable[[str], Any]] = {
    str: str,
    int: _integer,
    float: _float,
    bool: _boolean,
    date: _date,
    bytes: lambda text: "".join(text.split()),
}
