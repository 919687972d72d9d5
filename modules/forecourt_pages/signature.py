"""Sorts the parameters of a `page` function into services and segments of the URL."""

from __future__ import annotations

import inspect
import math
import re
import types
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

import msgspec
from msgspec import inspect as kinds

from forecourt import Factory, Lazy

_VARIADIC = inspect.Parameter.VAR_POSITIONAL
_FROM_TEXT = (
    *(kinds.AnyType, kinds.StrType, kinds.IntType, kinds.FloatType, kinds.DecimalType),
    *(kinds.BoolType, kinds.UUIDType, kinds.EnumType, kinds.LiteralType, kinds.UnionType),
    *(kinds.DateType, kinds.TimeType, kinds.DateTimeType),
)


class PageFunction:
    """Raises TypeError or NameError for a signature that cannot be filled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not inspect.isfunction(function) or inspect.iscoroutinefunction(function):
            raise TypeError("`page` must be a plain function, written with `def`")
        hints = get_type_hints(function, include_extras=True)
        self.services: dict[str, Any] = {}
        self._function = function
        self._parameters = [
            p for p in inspect.signature(function).parameters.values() if p.kind != p.VAR_KEYWORD
        ]
        self._segments: dict[str, Any] = {}
        self._rest: Any = None
        self._required = 0
        for parameter in self._parameters:
            kind = _without_none(hints.get(parameter.name, str))
            if not _comes_from_text(kind):
                self.services[parameter.name] = _service(parameter, kind)
            elif parameter.kind is _VARIADIC:
                self._rest = kind
            else:
                self._segments[parameter.name] = kind
                if parameter.default is parameter.empty:
                    self._required = len(self._segments)

    @property
    def pattern(self) -> str:
        """The segments that it takes, for people to read."""
        names = [*self._segments, *(["..."] if self._rest else [])]
        return "".join(
            f"/<{n}>" if i < self._required else f"[/<{n}>]" for i, n in enumerate(names)
        )

    @property
    def required(self) -> list[str]:
        """The names of the segments that a URL must have."""
        return list(self._segments)[: self._required]

    def fit(self, segments: Sequence[str]) -> list[Any] | None:
        """Return the segments as the types that the function takes, or None if they do not fit."""
        wanted = list(self._segments.values())
        if len(segments) < self._required or (len(segments) > len(wanted) and not self._rest):
            return None
        wanted += [self._rest] * (len(segments) - len(wanted))
        try:
            return [_convert(text, kind) for text, kind in zip(segments, wanted, strict=False)]
        except (msgspec.ValidationError, ValueError):
            return None

    def __call__(self, values: Sequence[Any], get: Callable[[Any], Any]) -> Any:
        named = dict(zip(self._segments, values, strict=False))
        named |= {name: get(service) for name, service in self.services.items()}
        args: list[Any] = []
        kwargs = {}
        for parameter in self._parameters:
            value = named.get(parameter.name, parameter.default)
            if parameter.kind is _VARIADIC:
                args += values[len(self._segments) :]
            elif parameter.kind is parameter.KEYWORD_ONLY:
                kwargs[parameter.name] = value
            else:
                args.append(value)
        return self._function(*args, **kwargs)


def _without_none(kind: Any) -> Any:
    if get_origin(kind) not in (Union, types.UnionType):
        return kind
    return Union[tuple(each for each in get_args(kind) if each is not type(None))]  # noqa: UP007


def _bare(kind: Any) -> Any:
    return get_args(kind)[0] if get_origin(kind) is Annotated else kind


def _comes_from_text(kind: Any) -> bool:
    # A service may be a dataclass, whose fields are no business of msgspec's.
    if hasattr(_bare(kind), "__dataclass_fields__"):
        return False
    described = msgspec.inspect.type_info(kind)
    return isinstance(getattr(described, "type", described), _FROM_TEXT)


def _service(parameter: inspect.Parameter, kind: Any) -> Any:
    cls = get_origin(_bare(kind)) or _bare(kind)
    if cls in (Lazy, Factory):
        raise TypeError(f"`{parameter.name}` must be the service itself, and not a {cls.__name__}")
    if parameter.kind is _VARIADIC or cls.__module__ in ("builtins", "collections.abc", "pathlib"):
        name = parameter.name
        raise TypeError(f"`{name}` is neither a service nor one segment; `*{name}` takes several")
    return _bare(kind)


def _convert(text: str, kind: Any) -> Any:
    if _bare(kind) is int and not re.fullmatch("-?[0-9]{1,100}", text):
        raise ValueError(text)  # msgspec would take "1e3" and "1.0"
    is_padded = _bare(kind) is int  # and would refuse the "03" of /blog/2030/03
    value = msgspec.convert(int(text) if is_padded else text, kind, strict=False)
    if isinstance(value, (float, Decimal)) and not math.isfinite(value):
        raise ValueError(text)
    return value
