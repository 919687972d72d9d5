"""Holds a declared argument to the annotation of its parameter."""

from __future__ import annotations

import enum
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import PurePath
from typing import Any, get_origin
from uuid import UUID

from forecourt.config.environment import kind_of
from forecourt.config.problems import nearest
from forecourt.di.catalog import is_service
from forecourt.di.formats import DIRECTIVES
from forecourt.di.plan import Constant, Group, Value

_ACCEPTS: dict[Any, tuple[type, ...]] = {
    str: (str,),
    int: (int,),
    float: (int, float),
    bool: (bool,),
}
_MADE_FROM_TEXT = (Decimal, PurePath, UUID, enum.Enum)
_CHANGE = "Change the value, or the annotation."


class Unfit(Exception):
    """Carries the cause, which follows the parameter's name, and the fix."""


def fitted(name: str, wanted: Any, value: Value, virtual: Collection[Any]) -> Value:
    """Return `value` as the parameter `name` takes it. `virtual` has the virtual types' names."""
    if isinstance(value, Group):
        members = {k: getattr(member, "value", None) for k, member in value.members.items()}
        given: Any = members if value.kind is dict else []
    elif isinstance(value, Constant) and type(value.value) in (str, int, float, bool, list, dict):
        given = value.value
    else:
        return value
    if isinstance(wanted, type) and issubclass(wanted, _MADE_FROM_TEXT):
        return Constant(_made(wanted, given), copied=False)
    if wanted in _ACCEPTS and type(given) not in _ACCEPTS[wanted]:
        cause = f"takes {kind_of(wanted())}, but it is given {kind_of(given)}."
        raise Unfit(cause, _directive_fix(given) or _CHANGE)
    if is_service(wanted) and not issubclass(get_origin(wanted) or wanted, (str, Mapping)):
        cause = f"takes an object, but it is given {kind_of(given)}."
        named = given.get("class") if isinstance(given, dict) else given
        if isinstance(named, str) and (":" in named or named in virtual):
            raise Unfit(cause, f'Write {name} = {{ object = "{named}" }}.')
        if fix := _directive_fix(given):
            raise Unfit(cause, fix)
    return value


def _made(wanted: type, given: Any) -> Any:
    is_enum = issubclass(wanted, enum.Enum)
    try:
        return wanted(str(given) if wanted is Decimal else given)
    except (ValueError, TypeError, ArithmeticError, AttributeError):
        choices = ", ".join(repr(each.value) for each in wanted) if is_enum else ""  # type: ignore[attr-defined]
        # A table's or a list's members are left out: one of them may be a secret.
        shown = kind_of(given) if isinstance(given, (dict, list)) else repr(given)
        fix = _directive_fix(given) or (f"Use one of: {choices}." if choices else _CHANGE)
        raise Unfit(f"takes a {wanted.__name__}, and {shown} is not one.", fix) from None


def _directive_fix(given: Any) -> str | None:
    for key in given if isinstance(given, dict) else ():
        if key in DIRECTIVES:
            return f"Leave `{key}` alone in its table."
        if close := nearest(str(key), DIRECTIVES, cutoff=0.8):
            return f"Did you mean `{close}`?"
    return None
