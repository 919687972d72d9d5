"""Locale names, which may come from a visitor, and are made regular before any use."""

from __future__ import annotations

import functools
import re

_NAME = re.compile(r"[A-Za-z]{2,3}([_-][A-Za-z0-9]{2,8}){0,3}")
_RIGHT_TO_LEFT = frozenset({"ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"})


@functools.lru_cache(maxsize=512)
def lineage(locale: str) -> tuple[str, ...]:
    """Return ("de_AT", "de") for "de-at", and nothing for what is not a locale's name."""
    if not _NAME.fullmatch(locale):
        return ()
    language, *rest = re.split("[_-]", locale)
    parts = [language.lower(), *(p.title() if len(p) == 4 else p.upper() for p in rest)]
    return tuple("_".join(parts[:end]) for end in range(len(parts), 0, -1))


def regular(locale: str) -> str:
    """Return a locale's name as gettext spells it; English for one that is malformed."""
    return (*lineage(locale), "en")[0]


def direction(locale: str) -> str:
    """Return the value for HTML's `dir`."""
    return "rtl" if regular(locale).partition("_")[0] in _RIGHT_TO_LEFT else "ltr"
