"""An area's session settings, read and checked at start-up."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from forecourt import Startup, suggest

_SECONDS = (r"[1-9][0-9]{0,8}", "Give a whole number of seconds above 0.")
_RULES = {
    "cookie_name": (r"([A-Za-z0-9_.-]|\{area\})+", "Use letters, digits, `_`, `.` and `-`."),
    "cookie_path": (r"(/[!-:<-~]*)?", 'Give a path such as "/shop", or "" for the area\'s own.'),
    "same_site": ("(?i:strict|lax|none)", 'Use "Strict", "Lax" or "None".'),
    "persistent": ("(?i:true|false)", "Use true or false."),
    "idle_timeout": _SECONDS,
    "absolute_timeout": _SECONDS,
    "max_size": (r"[1-9][0-9]{0,8}", "Give a number of bytes above 0."),
}


@dataclass(frozen=True)
class Options:
    cookie_name: str
    cookie_path: str
    same_site: str
    persistent: bool
    idle_timeout: int
    absolute_timeout: int
    max_size: int


class ReadOptions:
    """`[session.areas.<area>]` outranks `[session]`."""

    def run(self, startup: Startup) -> None:
        if startup.area.name == "global":
            self._check_keys(startup)
        found = {name: self._text(startup, name) for name in _RULES}
        options = Options(
            found["cookie_name"].replace("{area}", startup.area.name),
            found["cookie_path"],
            found["same_site"].title(),
            found["persistent"].lower() == "true",
            *(int(found[name] or 1) for name in ("idle_timeout", "absolute_timeout", "max_size")),
        )
        startup.provide(Options, options)

    def _text(self, startup: Startup, name: str) -> str:
        # As text, since an environment variable that overrides nothing has no other type.
        key = f"session.areas.{startup.area.name}.{name}"
        key = key if key in startup.config else f"session.{name}"
        value = startup.config[key]
        pattern, fix = _RULES[name]
        if re.fullmatch(pattern, str(value)):
            return str(value)
        startup.problems.error(startup.config.origin(key), f"`{key}` cannot be {value!r}.", fix)
        return ""

    def _check_keys(self, startup: Startup) -> None:
        config = startup.config
        table: Any
        for area, table in config["session.areas"].items():
            key = f"session.areas.{area}"
            if not hasattr(table, "keys"):
                fix = f"Write it as a table: [{key}]."
                startup.problems.error(config.origin(key), f"`{key}` is not a table.", fix)
                continue
            for name in table.keys() - _RULES.keys():
                origin = config.origin(f"{key}.{name}")
                fix = suggest(name, _RULES, f"Use one of: {', '.join(_RULES)}.")
                startup.problems.error(origin, f"A session has no setting `{name}`.", fix)
            if area not in startup.areas and (fix := suggest(area, startup.areas, "")):
                startup.problems.warn(config.origin(key), f"There is no area `{area}`.", fix)
