"""The areas that the global di.toml files declare."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from forecourt.config.declarations import GLOBAL, Declarations
from forecourt.config.merge import Merged
from forecourt.config.problems import Origin, suggest
from forecourt.di.formats import DiFile, DiRules

DEFAULT_AREA = "frontend"
_SEGMENT = re.compile(r"\w[\w.~-]*")
_RESERVED = (GLOBAL, "base", "with")


@dataclass(frozen=True)
class Area:
    """A part of the application with its own wiring. Inject it to learn which one is running."""

    name: str
    front_name: str = ""
    require_access: bool = False
    resolver: Any = field(default=None, repr=False)
    origin: Origin | None = field(default=None, repr=False)

    @property
    def prefix(self) -> str:
        """What the area's paths start with: "/admin", or "" if it has no front name."""
        return f"/{self.front_name}" if self.front_name else ""

    @property
    def serves_requests(self) -> bool:
        """False for an area that only jobs and commands enter."""
        return self.name == DEFAULT_AREA or bool(self.front_name) or self.resolver is not None


def read_areas(declarations: Declarations) -> dict[str, Area]:
    """Return every area by name, the global one first."""
    problems = declarations.problems
    merged = declarations.merged("di.toml", DiFile, rules=DiRules(declarations))
    areas = {GLOBAL: Area(GLOBAL)}
    for name, item in merged["areas"].items():
        if name in _RESERVED or not str(name).isidentifier():
            fix = f"Use letters, digits and underscores, and none of: {', '.join(_RESERVED)}."
            problems.error(item.origin, f"An area cannot be called `{name}`.", fix)
            continue
        resolver = item["resolver"]
        area = Area(
            name,
            _front_name(item["front_name"], declarations),
            item.get("require_access", False),
            declarations.references.target(resolver.value, resolver.origin)
            if resolver.value
            else None,
            item.origin,
        )
        for other in areas.values():
            if area.front_name and other.front_name == area.front_name:
                problems.error(
                    item["front_name"].origin,
                    f"The areas {other.name} and {name} have the same front name.",
                    "Give one of them another.",
                    [str(other.origin), str(item["front_name"].origin)],
                )
        areas[name] = area
    return areas


def _front_name(item: Merged, declarations: Declarations) -> str:
    if not item:
        return ""
    value, origin, config = item.value, item.origin, declarations.project.config
    if isinstance(value, dict):
        key = value.get("config", "")
        if key not in config:
            fix = suggest(key, config, "Set it in etc/config.toml.")
            declarations.problems.error(origin, f"The configuration has no `{key}`.", fix)
            return ""
        value, origin = config[key], config.origin(key)
    elif not value:
        return ""
    if not isinstance(value, str) or not _SEGMENT.fullmatch(value):
        fix = 'Use one path segment with no slash, such as "partner".'
        declarations.problems.error(origin, f"{value!r} cannot be a front name.", fix)
        return ""
    return value
