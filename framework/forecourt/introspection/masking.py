"""Makes values fit for JSON and for other people's eyes."""

from __future__ import annotations

import datetime
import enum
import math
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import PurePath
from typing import Any
from uuid import UUID

from forecourt.config.merge import spell
from forecourt.config.project import Project
from forecourt.config.secrets import MASK, Secrets, is_secret_key

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_SECRET_WORD = re.compile(
    r"\w*(secret|password|passwd|passphrase|token|credential|apikey)s?"
    r"|keys?|auth|authorization|pass|pwd|pepper|pin|salt"
)
# A password may hold an unescaped "@" or "/", so it runs to the last "@".
_URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)\S+(?=@)")
_URL_TOKEN = re.compile(r"(https?://)[^\s:/@]+(?=@)")
_ASSIGNMENT = re.compile(r"""(?<![\w-])([\w-]+)(\s*=\s*)('[^']*'|"[^"]*"|[^\s&;=?]+(?!\S*://))""")
_PRINTABLE = (Decimal, UUID, PurePath, datetime.date, datetime.time, datetime.timedelta, enum.Enum)
_DEEPEST = 12


class Masker:
    """Hides a value that a module calls a secret or whose name says so, wherever it turns up."""

    def __init__(self, project: Project) -> None:
        self._declared = {key for module in project.modules for key in module.secrets}
        self._secrets = Secrets(project)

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
        return self._secrets.mask(without_passwords(text))

    def _is_secret(self, name: str, value: Any) -> bool:
        if value is None or isinstance(value, bool) or (isinstance(value, str) and not value):
            return False
        if any(f"{name}.".startswith(f"{key}.") for key in self._declared):
            return True
        if isinstance(value, (int, float)):  # `token_lifetime` is no secret.
            return _names_a_secret(name)
        if isinstance(value, (str, bytes)):
            return _names_a_secret(name) or is_secret_key(name)
        return False


def without_passwords(text: str) -> str:
    """Return `text` without the passwords of its URLs and connection strings."""
    text = _URL_TOKEN.sub(rf"\1{MASK}", _URL_PASSWORD.sub(rf"\1{MASK}", text))
    return _ASSIGNMENT.sub(
        lambda found: found[1] + found[2] + MASK if _names_a_secret(found[1]) else found[0],
        text,
    )


def plain(value: Any) -> Any:
    """Return one value as JSON can hold it. An object is named: its repr could say anything."""
    if isinstance(value, _PRINTABLE) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    return spell(value) if hasattr(value, "__qualname__") else f"<{spell(type(value))}>"


def _names_a_secret(name: str) -> bool:
    """The last word decides: `api_key` is a secret, and `key_prefix` is not."""
    return bool(_SECRET_WORD.fullmatch("".join(_WORD.findall(name)[-1:]).lower()))
