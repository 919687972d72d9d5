"""Makes values fit for JSON and for other people's eyes."""

from __future__ import annotations

import datetime
import enum
import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import PurePath
from typing import Any
from uuid import UUID

from forecourt.config.merge import spell
from forecourt.config.project import Project

MASK = "********"

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_SECRET_WORD = re.compile(
    r"\w*(secret|password|passwd|passphrase|token|credential|apikey)s?|authorization|pass|pwd|pepper"
)
# These name a secret only at the end of a name: `api_key` does, and `key_prefix` does not.
_SECRET_ENDING = re.compile(r"keys?|salt|pin|auth")
# A password may hold an unescaped "@" or "/", so it runs to the last "@".
_URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)\S+(?=@)")
_URL_TOKEN = re.compile(r"(https?://)[^\s:/@]+(?=@)")
_ASSIGNMENT = re.compile(r"""(?<![\w-])([\w-]+)(\s*=\s*)('[^']*'|"[^"]*"|[^\s&;=?]+(?!\S*://))""")
_SHORTEST_SOUGHT = 8
_PRINTABLE = (Decimal, UUID, PurePath, datetime.date, datetime.time, datetime.timedelta, enum.Enum)
_DEEPEST = 12


class Masker:
    """Hides a value that a module calls a secret or whose name says so, wherever it turns up."""

    def __init__(self, project: Project) -> None:
        self._declared = {key for module in project.modules for key in module.secrets}
        found = set(self._secrets(project.config.to_dict(), ""))
        self._known = sorted(found, key=len, reverse=True)

    def value(self, value: Any, name: str = "", depth: int = 0) -> Any:
        """Return `value` as masked JSON data. `name` is its dotted key, or its parameter's name."""
        if depth > _DEEPEST:
            return "..."
        if isinstance(value, Mapping):
            return {
                self.text(str(key)): self.value(child, f"{name}.{key}", depth + 1)
                for key, child in value.items()
            }
        if isinstance(value, (list, tuple, set, frozenset)):
            return [self.value(child, name, depth + 1) for child in value]
        if self._is_secret(name, value):
            return MASK
        return self.text(shown) if isinstance(shown := plain(value), str) else shown

    def text(self, text: str) -> str:
        """Return `text` without the secrets and passwords that are inside it."""
        for secret in self._known:
            text = text.replace(secret, MASK)
        text = _URL_TOKEN.sub(rf"\1{MASK}", _URL_PASSWORD.sub(rf"\1{MASK}", text))
        return _ASSIGNMENT.sub(
            lambda found: found[1] + found[2] + MASK if _names_a_secret(found[1]) else found[0],
            text,
        )

    def _is_secret(self, name: str, value: Any) -> bool:
        if value is None or isinstance(value, bool) or (isinstance(value, str) and not value):
            return False
        if any(f"{name}.".startswith(f"{key}.") for key in self._declared):
            return True
        if isinstance(value, (int, float)):  # `token_lifetime` is no secret.
            return _names_a_secret(name)
        if isinstance(value, (str, bytes)):
            return _names_a_secret(name) or any(map(_SECRET_WORD.fullmatch, _words(name)))
        return False

    def _secrets(self, value: Any, name: str) -> Iterator[str]:
        if isinstance(value, dict):
            for key, child in value.items():
                yield from self._secrets(child, f"{name}.{key}" if name else str(key))
        elif isinstance(value, list):
            for child in value:
                yield from self._secrets(child, name)
        elif isinstance(value, str) and len(value) >= _SHORTEST_SOUGHT:  # noqa: SIM102
            if self._is_secret(name, value):
                yield value


def plain(value: Any) -> Any:
    """Return one value as JSON can hold it. An object is named: its repr could say anything."""
    if isinstance(value, _PRINTABLE) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    return spell(value) if hasattr(value, "__qualname__") else f"<{spell(type(value))}>"


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def _names_a_secret(name: str) -> bool:
    last = "".join(_words(name)[-1:])
    return bool(_SECRET_WORD.fullmatch(last) or _SECRET_ENDING.fullmatch(last))
