"""Checks single plain values, and makes Python's values of them."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

import msgspec

from forecourt_webapi.shapes import Choice, Scalar
from forecourt_webapi.text import Malformed

# Bounded, since "1e999999999" is a short way to ask for a gigabyte of digits.
DECIMAL = r"\A[+-]?(?:[0-9]{1,100}(?:\.[0-9]{0,100})?|\.[0-9]{1,100})(?:[eE][+-]?[0-9]{1,2})?\Z"
_is_decimal = re.compile(DECIMAL).match
_encode = msgspec.json.Encoder(decimal_format="number").encode
_BOUNDS = {
    "ge": (operator.ge, ">="),
    "gt": (operator.gt, ">"),
    "le": (operator.le, "<="),
    "lt": (operator.lt, "<"),
    "multiple_of": (lambda value, step: Fraction(value) % Fraction(step) == 0, "a multiple of"),
}

Convert = Callable[[Any, int], Any]
"""Takes plain data and its depth. Returns the value, or raises Rejected."""


class Rejected(Exception):
    """Holds messages by path. A path grows at its front as this passes out through the data."""

    def __init__(self, found: str | dict[str, str]) -> None:
        self.found = {"": found} if isinstance(found, str) else found


def unexpected(value: Any, expected: str) -> Rejected:
    if isinstance(value, Malformed):
        return Rejected(value.message)
    kinds = {dict: "an object", list: "a list", str: "a string", bool: "a boolean"}
    kind = "null" if value is None else kinds.get(type(value), "a number")
    return Rejected(f"Expected {expected}, got {kind}.")


def constrained(shape: Scalar) -> Any:
    """Return the annotation by which msgspec checks a scalar."""
    return Annotated[shape.cls, msgspec.Meta(**shape.rules)] if shape.rules else shape.cls


def scalar_converter(shape: Scalar) -> Convert:
    if shape.cls is Decimal:
        return _decimal_converter(shape)
    decode = msgspec.json.Decoder(constrained(shape)).decode
    is_int, is_free_text = shape.cls is int, shape.cls is str and not shape.rules

    def convert(value: Any, depth: int) -> Any:
        if is_free_text and type(value) is str:
            return value
        if isinstance(value, (dict, list, Malformed)):
            raise unexpected(value, f"`{shape.cls.__name__}`")
        try:
            return decode(_encode(_whole(value) if is_int else value))
        except msgspec.DecodeError as error:
            raise Rejected(f"{error}.") from None

    return convert


def choice_converter(shape: Choice) -> Convert:
    members, cls = shape.members, shape.cls
    message = f"Expected one of: {', '.join(map(str, members))}."

    def convert(value: Any, depth: int) -> Any:
        if type(value := _whole(value)) is cls and value in members:
            return members[value]
        raise Rejected(message)

    return convert


def _whole(value: Any) -> Any:
    """To JSON Schema, 2.0 is an integer."""
    if type(value) is Decimal and value.adjusted() < 20 and value == value.to_integral_value():
        return int(value)
    return value


def _decimal_converter(shape: Scalar) -> Convert:
    bounds = [(*_BOUNDS[rule], Decimal(str(bound))) for rule, bound in shape.rules.items()]

    def convert(value: Any, depth: int) -> Decimal:
        if type(value) not in (str, int, float, Decimal):
            raise unexpected(value, 'a decimal number such as "12.50"')
        if not _is_decimal(text := str(value)):
            raise Rejected('Expected a finite decimal such as "12.50", of at most 100 digits.')
        number = Decimal(text)
        for holds, words, bound in bounds:
            if not holds(number, bound):
                raise Rejected(f"Expected a number that is {words} {bound}.")
        return number

    return convert
