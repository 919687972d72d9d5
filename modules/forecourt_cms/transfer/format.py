"""The entries of a content file, and how one is read."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

from forecourt import suggest
from forecourt_site import InvalidContent

E = TypeVar("E", bound=Struct)


class _Entry(Struct, forbid_unknown_fields=True, omit_defaults=True):
    pass


class DomainEntry(_Entry):
    url: str
    language: str
    enabled: bool = True


class SiteEntry(_Entry):
    code: str
    name: str = ""
    default: bool = False
    error_page: str = ""
    layout: str = ""
    theme: str = ""
    domains: list[DomainEntry] = []


class PageEntry(_Entry):
    key: str
    site: str
    language: str
    path: str
    title: str
    description: str = ""
    params: dict[str, str] = {}
    layout: str = ""
    theme: str = ""
    published: bool = True
    appears_at: datetime | None = None
    expires_at: datetime | None = None
    body: str = ""


class RedirectEntry(_Entry):
    site: str
    language: str
    path: str
    target: str
    status: int = 301


TABLES = ("sites", "pages", "redirects")


class BadEntry(InvalidContent):
    """Its text starts with the entry that it is about."""


@contextlib.contextmanager
def about(label: str) -> Iterator[None]:
    try:
        yield
    except BadEntry:
        raise
    except InvalidContent as error:
        raise BadEntry(f"{label}: {error}", error.field) from None


def entries(data: Mapping[str, Any], table: str, form: type[E]) -> list[tuple[str, E]]:
    """Return one table's entries, each with the words that name it in an error."""
    for key in data.keys() - set(TABLES):
        fix = suggest(key, TABLES, "Use [[sites]], [[pages]] and [[redirects]].")
        raise InvalidContent(f"`{key}` is not part of a content file. {fix}")
    items = data.get(table, [])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InvalidContent(f"`{table}` is not a list of entries. Start each with [[{table}]].")
    found = []
    for number, item in enumerate(items, 1):
        name = item.get("code") or item.get("key") or item.get("path")
        words = [repr(word)[:80] for word in (name, item.get("language")) if word]
        label = f"[[{table}]] number {number}" + (f" ({', '.join(words)})" if words else "")
        with about(label):
            found.append((label, _converted(item, form)))
    return found


def _converted(item: dict[str, Any], form: type[E]) -> E:
    for key, value in item.items():
        if key.endswith("_at") and type(value) is date:
            cause = f"`{key}` is a day, with no time or zone."
            raise InvalidContent(f"{cause} Write it like {value}T00:00:00Z.")
    try:
        return msgspec.convert(item, form)
    except msgspec.ValidationError as error:
        fix, text = "Correct that value.", str(error).replace("`$.", "`")
        if unknown := re.search(r"unknown field `(.*?)`", text):
            known = (DomainEntry if "`domains[" in text else form).__struct_fields__
            fix = suggest(unknown[1], known, f"The known keys are: {', '.join(known)}.")
        elif "missing required" in text:
            fix = "Add it."
        raise InvalidContent(f"{text}. {fix}") from None
