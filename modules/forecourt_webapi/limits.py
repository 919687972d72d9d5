"""The limits on what a request may hold."""

from __future__ import annotations

from dataclasses import dataclass

from forecourt import Startup
from forecourt_webapi.shapes import Rules

DEFAULT_PAGE_SIZE = 20
_MOST = 2**31 - 1
# libxml2 stops at 256 levels, and a map takes two of them.
_RANGES = {
    "max_depth": (4, 120),
    "max_list": (1, _MOST),
    "max_values": (1, _MOST),
    "max_page_size": (DEFAULT_PAGE_SIZE, _MOST),
}


@dataclass(frozen=True)
class Limits:
    max_depth: int
    max_list: int
    max_values: int
    max_page_size: int

    def capped(self, rules: Rules) -> Rules:
        """Return the rules that a list or a map has in a request."""
        return {**rules, "max_length": min(rules.get("max_length", _MOST), self.max_list)}


def read_limits(startup: Startup) -> Limits:
    values = {}
    for name, (least, most) in _RANGES.items():
        key = f"webapi.{name}"
        values[name] = startup.config[key] if startup.check_range(key, least, most) else most
    return Limits(**values)
