"""What differs between two revisions of a page."""

from __future__ import annotations

import difflib

from forecourt_cms import PageContent
from forecourt_cms.admin.page_form import PageForm, values_of

_MOST_COMPARED = 2000

Lines = list[tuple[str, str]]


def differences(old: PageContent, new: PageContent) -> dict[str, Lines]:
    """Return, by each changed field's label, its lines, marked "-", "+" or " "."""
    before, after = values_of(old), values_of(new)
    return {
        getattr(PageForm, name).args[0]: _lines(str(before[name] or ""), str(after[name] or ""))
        for name in before
        if before[name] != after[name]
    }


def _lines(old: str, new: str) -> Lines:
    before, after = old.splitlines(), new.splitlines()
    if len(before) + len(after) > _MOST_COMPARED:  # Comparing takes time in the square of this.
        return [("-", old), ("+", new)]
    lines = list(difflib.unified_diff(before, after, n=2, lineterm=""))[3:]
    return [(" ", "⋯") if line.startswith("@") else (line[0], line[1:]) for line in lines]
