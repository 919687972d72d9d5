"""One declared setting, and the values that it takes."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

Type = Literal["str", "text", "int", "float", "decimal", "bool", "list"]

LONGEST_VALUE = 65_536
_LONGEST_NUMBER = 100
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_TRUE, _FALSE = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


@dataclass(frozen=True)
class Setting:
    """An entry of etc/settings.toml."""

    key: str
    type: Type = "str"
    default: Any = ""
    label: str = ""
    help: str = ""
    choices: tuple[Any, ...] = ()
    min: float | None = None
    max: float | None = None
    per_site: bool = True
    secret: bool = False

    def parse(self, value: object) -> Any:
        """Return a value, or the text that a person typed for it, as this setting's type.

        A ValueError says what is expected, and never repeats the value.
        """
        parsed = _PARSERS[self.type](value)
        members = parsed if self.type == "list" else (parsed,)
        if self.choices and any(member not in self.choices for member in members):
            raise ValueError(f"Choose from: {', '.join(map(str, self.choices))}.")
        # By way of their text, so that the decimal 0.1 is not below the float 0.1.
        if self.min is not None and Decimal(str(parsed)) < Decimal(str(self.min)):
            raise ValueError(f"Give at least {self.min}.")
        if self.max is not None and Decimal(str(parsed)) > Decimal(str(self.max)):
            raise ValueError(f"Give at most {self.max}.")
        return parsed

    def format(self, value: Any) -> str:
        """Return the text that `parse` reads back as `value`. A list has an item on each line."""
        if self.type == "list":
            return "\n".join(value)
        return str(value).lower() if self.type == "bool" else str(value)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("Give text.")
    if len(value) > LONGEST_VALUE:
        raise ValueError(f"Give at most {LONGEST_VALUE:,} characters.")
    if _UNSTORABLE.search(value):
        raise ValueError("Give UTF-8 text with no NUL character.")
    return value.replace("\r\n", "\n").replace("\r", "\n")


def _line(value: object) -> str:
    if "\n" in (text := _text(value)):
        raise ValueError("Give a single line.")
    return text


def _list(value: object) -> tuple[str, ...]:
    if isinstance(value, list | tuple):
        value = "\n".join(map(_line, value))
    if not isinstance(value, str):
        raise ValueError("Give a list of texts, or an item on each line.")
    return tuple(filter(None, map(str.strip, _text(value).split("\n"))))


def _bool(value: object) -> bool:
    word = str(value).strip().lower() if isinstance(value, str | int) else ""
    if word not in _TRUE + _FALSE:
        raise ValueError("Give true or false.")
    return word in _TRUE


def _number(convert: Callable[[str], Any], expected: str) -> Callable[[object], Any]:
    def parse(value: object) -> Any:
        with contextlib.suppress(ValueError, ArithmeticError):
            text = str(value)
            if len(text) <= _LONGEST_NUMBER and math.isfinite(number := convert(text)):
                return number
        raise ValueError(f"Give {expected}.")

    return parse


_PARSERS: Mapping[str, Callable[[object], Any]] = {
    "str": _line,
    "text": _text,
    "list": _list,
    "bool": _bool,
    "int": _number(int, "a whole number"),
    "float": _number(float, "a number, such as 2.5"),
    "decimal": _number(Decimal, "a number, such as 2.50"),
}
