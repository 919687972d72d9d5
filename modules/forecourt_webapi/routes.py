"""Reads an operation's `route`."""

from __future__ import annotations

import re
from dataclasses import dataclass

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
_OWN_PATHS = ("all", "docs", "schema")
_FIXED = re.compile(r"[A-Za-z0-9_~@:.-]+")
_PARAMETER = re.compile(r"<(?:(string|int|float|uuid|path):)?([A-Za-z_][A-Za-z0-9_]*)>")


@dataclass(frozen=True)
class Route:
    """`rule` has no converter but `path`, since a parameter's annotation gives its type."""

    method: str
    rule: str
    parameters: tuple[str, ...]

    @property
    def outline(self) -> str:
        """What two rules have in common if they match the same URLs."""
        return _PARAMETER.sub("<>", self.rule)


def parse_route(text: str) -> Route:
    """Raises a ValueError that holds the fix."""
    method, _, path = " ".join(text.split()).partition(" ")
    if method not in METHODS or not path.startswith("/"):
        example = '"GET /V1/products/<sku>"'
        raise ValueError(f"Write one of {', '.join(METHODS)} and a path, as in {example}.")
    segments, names = path.strip("/").split("/"), []
    if segments[0] in _OWN_PATHS or not _FIXED.fullmatch(segments[0]):
        raise ValueError('Start the path with a version, such as "/V1".')
    for index, segment in enumerate(segments):
        if found := _PARAMETER.fullmatch(segment):
            segments[index] = segment if found[1] == "path" else f"<{found[2]}>"
            names.append(found[2])
        elif segment.startswith("{") and _PARAMETER.fullmatch(meant := f"<{segment[1:-1]}>"):
            raise ValueError(f"Write `{segment}` as `{meant}`.")
        elif not _FIXED.fullmatch(segment):
            raise ValueError(f"Make `{segment}` plain letters and digits, or one whole <name>.")
    if len(set(names)) < len(names):
        raise ValueError("Name each parameter once.")
    return Route(method, "/" + "/".join(segments), tuple(names))
