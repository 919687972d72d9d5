"""Reads the settings that etc/settings.toml files declare."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

from msgspec import Meta

from forecourt import Format, Merged, Startup, suggest
from forecourt_settings.models import LONGEST_KEY
from forecourt_settings.setting import Setting, Type

_KEY = re.compile(r"[a-z][a-z0-9_]*(\.[a-z0-9_]+)+")
_NUMBERS = ("int", "float", "decimal")


class SettingFormat(Format):
    """A setting."""

    type: Type = "str"
    default: Annotated[Any, Meta(description="Left out, it is empty, 0 or false.")] = None
    label: str = ""
    help: str = ""
    choices: list[Any] = []
    min: float | None = None
    max: float | None = None
    per_site: Annotated[bool, Meta(description="A site may have a value of its own.")] = True
    secret: Annotated[bool, Meta(description="Listings do not show the value.")] = False


class SettingsFile(Format):
    """etc/settings.toml"""

    settings: dict[str, SettingFormat] = {}


class DeclaredSettings(Mapping[str, Setting]):
    """Every declared setting by its key, in the order of declaration."""

    def __init__(self, settings: Mapping[str, Setting]) -> None:
        self._settings = dict(settings)

    def __getitem__(self, key: str) -> Setting:
        if key not in self._settings:
            fix = suggest(str(key)[:LONGEST_KEY], self, "Declare it in an etc/settings.toml.")
            raise KeyError(f"There is no setting `{key}`. {fix}")
        return self._settings[key]

    def __contains__(self, key: object) -> bool:
        return key in self._settings

    def __iter__(self) -> Iterator[str]:
        return iter(self._settings)

    def __len__(self) -> int:
        return len(self._settings)


class ReadSettings:
    def run(self, startup: Startup) -> None:
        found = {}
        for key, item in startup.merged("settings.toml", SettingsFile)["settings"].items():
            try:
                found[key] = _setting(key, item)
            except _Mistake as mistake:
                field, cause, fix = mistake.args
                startup.problems.error((item[field] or item).origin, cause, fix)
        startup.provide(DeclaredSettings, DeclaredSettings(found))


class _Mistake(Exception):
    """Holds the field at fault, the cause and the fix."""


def _setting(key: str, item: Merged) -> Setting:
    if item.history[-1].source.area:
        fix = "Move it to etc/settings.toml."
        raise _Mistake("", f"`{key}` is declared for one area, but settings hold in all.", fix)
    if not _KEY.fullmatch(key) or len(key) > LONGEST_KEY:
        fix = 'Join two or more lower-case words with dots, in quotes: [settings."shop.size"].'
        raise _Mistake("", f"`{key}` cannot be the key of a setting.", fix)
    fields = dict(item.value)
    kind = fields.get("type", "str")
    for bound in {"min", "max"} & fields.keys():
        if kind not in _NUMBERS or not math.isfinite(fields[bound]):
            fix = f"Give a finite number and one of the types {', '.join(_NUMBERS)}, or remove it."
            raise _Mistake(bound, f"`{bound}` does not suit the {kind} setting `{key}`.", fix)
    choices = fields.pop("choices", ())
    default = fields.pop("default", 0 if kind in (*_NUMBERS, "bool") else "")
    setting = Setting(key, **{"label": key, **fields})
    member = replace(setting, type="str") if kind == "list" else setting
    setting = replace(setting, choices=tuple(_parsed(member, "choices", c) for c in choices))
    return replace(setting, default=_parsed(setting, "default", default))


def _parsed(setting: Setting, field: str, value: object) -> Any:
    try:
        return setting.parse(value)
    except ValueError as error:
        cause = f"The {setting.type} setting `{setting.key}` cannot have {value!r} as `{field}`."
        raise _Mistake(field, cause, str(error)) from None
