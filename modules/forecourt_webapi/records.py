"""Lists the fields of dataclasses and Structs, generic ones included."""

from __future__ import annotations

import copy
import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

import msgspec


class Declared(NamedTuple):
    name: str
    attribute: str
    hint: Any
    default: Callable[[], Any] | None
    computed: bool = False


def is_record(cls: Any) -> bool:
    return isinstance(cls, type) and (
        dataclasses.is_dataclass(cls) or issubclass(cls, msgspec.Struct)
    )


def declared_fields(cls: Any, arguments: Sequence[Any]) -> Iterator[Declared]:
    """Yield the fields of `cls[*arguments]`. Raises whatever resolving an annotation raises."""
    hints = _hints(cls, arguments)
    if issubclass(cls, msgspec.Struct):
        for info in msgspec.structs.fields(cls):
            default = _default(info, msgspec.NODEFAULT)
            yield Declared(info.encode_name, info.name, hints[info.name], default)
        return
    for name, hint in hints.items():
        if isinstance(hint, dataclasses.InitVar):
            yield Declared(name, name, hint, None)
    for field in dataclasses.fields(cls):
        default = _default(field, dataclasses.MISSING)
        yield Declared(field.name, field.name, hints[field.name], default, not field.init)


def fresh(value: Any) -> Callable[[], Any]:
    """Return a maker of a default value, so that no two requests share a mutable one."""
    if value is None or value is msgspec.UNSET or isinstance(value, (str, int, float)):
        return lambda: value
    return functools.partial(copy.deepcopy, value)


def _default(field: Any, missing: object) -> Callable[[], Any] | None:
    if field.default is not missing:
        return fresh(field.default)
    return None if field.default_factory is missing else field.default_factory


def _hints(cls: type, arguments: Sequence[Any]) -> dict[str, Any]:
    bound = dict(zip(getattr(cls, "__parameters__", ()), arguments, strict=False))
    hints: dict[str, Any] = {}
    for base in reversed(vars(cls).get("__orig_bases__", cls.__bases__)):
        if is_record(origin := get_origin(base) or base) and origin is not msgspec.Struct:
            hints |= _hints(origin, [_filled(argument, bound) for argument in get_args(base)])
    resolved = get_type_hints(cls, include_extras=True)
    return hints | {name: _filled(resolved[name], bound) for name in inspect.get_annotations(cls)}


def _filled(hint: Any, bound: Mapping[Any, Any]) -> Any:
    if isinstance(hint, TypeVar):
        return bound.get(hint, hint)
    if get_origin(hint) and (variables := getattr(hint, "__parameters__", ())):
        return hint[tuple(bound.get(variable, variable) for variable in variables)]
    return hint
