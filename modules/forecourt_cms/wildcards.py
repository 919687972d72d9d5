"""Paths that end in "/*", and the typed parameters that the star stands for."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from forecourt_site import InvalidContent, clean_path

DEEPEST = 8
# One spelling for each value, so that a page has one address.
_TYPES: Mapping[str, tuple[re.Pattern[str], Callable[[str], Any], str]] = {
    "int": (re.compile(r"0|[1-9][0-9]{0,17}"), int, "1"),
    "str": (re.compile(r".+"), str, "example"),
    "date": (re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}"), date.fromisoformat, "2000-01-01"),
}
TYPES = tuple(_TYPES)


def is_wildcard(path: str) -> bool:
    return path.endswith("/*")


def clean_pattern(path: str, field: str = "path") -> str:
    """Like `clean_path`, for a path that may be a wildcard."""
    path = clean_path(path, field)
    if "*" in path.removesuffix("/*"):
        cause = f"The path {path} has a star that is not its whole last segment."
        raise InvalidContent(f'{cause} Write it like "/blog/*".', field)
    if is_wildcard(path) and path.count("/") > DEEPEST:
        raise InvalidContent(f"A path with a star has at most {DEEPEST} segments.", field)
    return path


def covering(path: str) -> list[str]:
    """Return the wildcards that could match `path`, the longest first."""
    segments = path.split("/", DEEPEST)[:-1] if path != "/" else []
    return ["/".join([*segments[:length], "*"]) for length in range(len(segments), 0, -1)]


def match(pattern: str, params: Mapping[str, str], path: str) -> dict[str, Any] | None:
    """Return the values that `path` gives the parameters, or None if it does not fit."""
    if not is_wildcard(pattern):
        return {} if path == pattern else None
    if not path.startswith(pattern[:-1]) or path == pattern[:-1]:
        return None
    if not params:
        return {}
    segments = rest(pattern, path).split("/")
    if len(segments) != len(params):
        return None
    values = {}
    for (name, kind), segment in zip(params.items(), segments, strict=True):
        shape, convert, _ = _TYPES[kind]
        if not shape.fullmatch(segment):
            return None
        try:
            values[name] = convert(segment)
        except ValueError:
            return None
    return values


def rest(pattern: str, path: str) -> str:
    """Return the part of a matching `path` that the star stands for."""
    return path[len(pattern) - 1 :] if is_wildcard(pattern) else ""


def filled(pattern: str, part: str) -> str:
    return pattern[:-1] + part if is_wildcard(pattern) else pattern


def example(pattern: str, params: Mapping[str, str]) -> str:
    return filled(pattern, "/".join(_TYPES[kind][2] for kind in params.values()) or "example")
