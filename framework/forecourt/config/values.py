"""The read-only configuration that objects are given."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any

from forecourt.config.merge import Merged
from forecourt.config.problems import Origin, suggest


class Config:
    """The merged configuration. Its tables are read-only mappings, and its lists are tuples."""

    __slots__ = ("_flat", "_merged")

    def __init__(self, merged: Merged) -> None:
        self._merged = merged
        self._flat = dict(_flatten(_frozen(merged.value or {}), ""))

    def get(self, key: str, default: Any = None) -> Any:
        """Return the value of a dotted key such as "http.max_body", or `default`."""
        return self._flat.get(key, default)

    def __getitem__(self, key: str) -> Any:
        """Return the value of a dotted key, or raise a KeyError."""
        if key not in self._flat:
            fix = suggest(key, self._flat, "Set it in etc/config.toml.")
            raise KeyError(f"The configuration has no `{key}`. {fix}")
        return self._flat[key]

    def __contains__(self, key: str) -> bool:
        return key in self._flat

    def __iter__(self) -> Iterator[str]:
        """Yield every dotted key, those of tables too."""
        return iter(self._flat)

    def to_dict(self) -> dict[str, Any]:
        """Return a mutable copy, which shares nothing with this."""
        copy: dict[str, Any] = thawed(self._merged.value or {})
        return copy

    def origins(self, key: str) -> tuple[Origin, ...]:
        """Return the places that set `key`, weakest first."""
        item = self._merged
        for part in key.split("."):
            item = item[part]
        return tuple(setting.origin for setting in item.history)

    def origin(self, key: str) -> Origin:
        """Return the place whose value of `key` holds, or the place to set it."""
        origins = self.origins(key)
        return origins[-1] if origins else Origin("etc/config.toml", key)


def thawed(value: Any) -> Any:
    """Copy tables and lists, however deep, into plain mutable ones."""
    if type(value) in (dict, MappingProxyType):
        return {key: thawed(child) for key, child in value.items()}
    if type(value) in (list, tuple):
        return [thawed(child) for child in value]
    return value


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return MappingProxyType({key: _frozen(child) for key, child in value.items()})
    if isinstance(value, (list, tuple)):
        return tuple(_frozen(child) for child in value)
    return value


def _flatten(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        head, dot, _ = str(key).partition(".")
        if dot and not prefix and head in table:
            continue  # "http.max_body" must not pass for max_body in [http].
        yield f"{prefix}{key}", value
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{key}.")
