"""Knows which configuration values are secret, and takes them out of text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from urllib.parse import unquote

from forecourt.config.project import Project

MASK = "********"
_SECRET_KEY = re.compile(r"secret|passw|token|credential|private|(^|[._])(api_?)?keys?$", re.I)
_URL_PASSWORD = re.compile(r"(://[^/\s:@]{0,200}:)([^\s/]{1,500})(?=@)")
_BEARER = re.compile(r"(\bBearer )[\w.~+/=-]{16,}")
_SHORTEST = 6  # A shorter value would be masked inside ordinary words.


def is_secret_key(key: str) -> bool:
    """Say whether a key's name suggests that its value is a secret."""
    return _SECRET_KEY.search(key) is not None


class Secrets:
    def __init__(self, project: Project) -> None:
        values = {value for value in _values(project) if len(value) >= _SHORTEST}
        self._values = sorted(values, key=len, reverse=True)

    def mask(self, text: str) -> str:
        """Return `text` without the configured secrets, URLs' passwords and bearer tokens."""
        for value in self._values:
            text = text.replace(value, MASK)
        return _BEARER.sub(rf"\1{MASK}", _URL_PASSWORD.sub(rf"\1{MASK}", text))


def _values(project: Project) -> Iterator[str]:
    declared = {key for module in project.modules for key in module.secrets}
    for key in project.config:
        value = project.config[key]
        for text in value if isinstance(value, tuple) else (value,):
            if not isinstance(text, str):
                continue
            if key in declared or is_secret_key(key):
                yield text
            elif found := _URL_PASSWORD.search(text):
                yield from (found[2], unquote(found[2]))
