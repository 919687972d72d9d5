"""Splits a docstring into its prose and what it says of each parameter or field."""

from __future__ import annotations

import inspect
import re

_SECTION = re.compile(r"^(?:Args|Arguments|Attributes):\n((?:[ \t]+.*\n?)+)", re.MULTILINE)
_ENTRY = re.compile(r"^([ \t]+)(\w+)(?: \(.*?\))?:(.*(?:\n\1[ \t]+.*)*)", re.MULTILINE)
_SPHINX = re.compile(r"^:(?:param|ivar) (\w+):(.*(?:\n[ \t]+.*)*)\n?", re.MULTILINE)


def split_docstring(text: str | None) -> tuple[str, dict[str, str]]:
    """Understands Google's `Args:` and `Attributes:`, and Sphinx's `:param name:`."""
    text = inspect.cleandoc(text or "")
    notes = dict(_SPHINX.findall(text))
    for section in _SECTION.findall(text):
        notes |= {name: note for _, name, note in _ENTRY.findall(section)}
    prose = _SECTION.sub("", _SPHINX.sub("", text)).strip()
    return prose, {name: " ".join(note.split()) for name, note in notes.items()}


def own_docstring(cls: type) -> str:
    """Return what a class says of itself, and not what `dataclass` or a base class supplies."""
    text = vars(cls).get("__doc__") or ""
    return "" if text.startswith(f"{cls.__name__}(") else text
