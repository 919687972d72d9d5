"""Knows which configuration values are secret, and takes them out of text."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any
from urllib.parse import unquote

from forecourt.config.project import Project

MASK = "********"
_SECRET_KEY = re.compile(r"secret|passw|token|credential|private|(^|[._])(api_?)?keys?$", re.I)
_URL_PASSWORD = re.compile(r"(://[^/\s:@]{0,200}:)([^\s/]{1,500})(?=@)")
# In a value that is one URL, the password runs to the last "@", whatever it holds.
_WHOLE_URL = re.compile(r"([\w+.-]+://[^/\s:@]*:)(\S+)(@\S*)")
_NAMED = r"""((?i:secret|passw|token|credential|key|pwd)\w{0,20}["']?\s{0,3}[=:]\s{0,3}["']?)"""
_BEARER = re.compile(r"(\bBearer )[\w.~+/=-]{16,}")
_SHORTEST = 6  # A shorter value would be masked inside ordinary words.


def is_secret_key(key: str) -> bool:
    """Say whether a key's name suggests that its value is a secret."""
    return _SECRET_KEY.search(key) is not None


class Secrets:
    """Masking a value in text that a reader can guess would give it away: think of "postgres".

    So one that is part of a key, of its own URL or of a public word is masked only where it stands
    as a password. Another plain word is masked only where it is the whole word.
    """

    def __init__(self, project: Project) -> None:
        declared = {key for module in project.modules for key in module.secrets}
        parts = set(_parts(project.config.to_dict(), "", declared))
        public = "\n".join(text for text, is_secret in parts if not is_secret)
        secrets = {text for text, is_secret in parts if is_secret and len(text) >= _SHORTEST}
        longest_first = sorted(secrets, key=lambda text: (-len(text), text))
        guessable = [text for text in longest_first if text in public]
        self._anywhere = [(text, _pattern(text)) for text in longest_first if text not in public]
        choices = "|".join(map(re.escape, guessable))
        self._named = re.compile(rf"{_NAMED}(?:{choices})(?!\w)") if guessable else None

    def mask(self, text: str) -> str:
        """Return `text` without the configured secrets, URLs' passwords and bearer tokens."""
        for value, pattern in self._anywhere:
            if value in text:
                text = pattern.sub(MASK, text)
        if self._named:
            text = self._named.sub(rf"\1{MASK}", text)
        return _BEARER.sub(rf"\1{MASK}", _URL_PASSWORD.sub(rf"\1{MASK}", text))


def _is_word(text: str) -> bool:
    return text.isalpha() and text.islower() and len(text) < 16


def _pattern(secret: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z]){secret}(?![a-z])" if _is_word(secret) else re.escape(secret))


def _parts(value: Any, key: str, declared: Collection[str]) -> Iterator[tuple[str, bool]]:
    """Yield each piece of text in the configuration, and whether it is secret."""
    if isinstance(value, Mapping):
        for name, child in value.items():
            yield str(name), False
            yield from _parts(child, f"{key}.{name}" if key else str(name), declared)
    elif isinstance(value, list):
        for child in value:
            yield from _parts(child, key, declared)
    elif not isinstance(value, str):
        return
    elif key in declared or is_secret_key(key):
        yield value, True
    elif found := _WHOLE_URL.fullmatch(value) or _URL_PASSWORD.search(value):
        yield from ((found[2], True), (unquote(found[2]), True))
        yield from ((value[: found.start(2)], False), (value[found.end(2) :], False))
    else:
        # Only its words: the value may hold a copy of a real secret, as a webhook's URL does.
        yield from ((word, False) for word in re.findall(r"\w+", value) if _is_word(word))
