"""Writes what is stored as a content file."""

from __future__ import annotations

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import msgspec
from sqlalchemy import select
from sqlalchemy.orm import Session

from forecourt_cms.models import PageRow, RedirectRow
from forecourt_cms.transfer.format import PageEntry, RedirectEntry, SiteEntry
from forecourt_site import Sites


class Exporter:
    def __init__(self, sites: Sites, session: Session) -> None:
        self._sites = sites
        self._session = session

    def chunks(self) -> Iterator[str]:
        """Yield the file entry by entry, so that a large site is never in memory as a whole."""
        yield "# Sites, pages and redirects, for `forecourt content import`.\n\n"
        for site in self._sites.stored():
            yield _entry("sites", site, SiteEntry)
        pages = select(PageRow).order_by(PageRow.site, PageRow.key, PageRow.language)
        for page in self._session.scalars(pages.execution_options(yield_per=200)):
            yield _entry("pages", page, PageEntry)
        order = (RedirectRow.site, RedirectRow.language, RedirectRow.path)
        for redirect in self._session.scalars(select(RedirectRow).order_by(*order)):
            yield _entry("redirects", redirect, RedirectEntry)


def _entry(table: str, record: object, form: type[msgspec.Struct]) -> str:
    entry = msgspec.convert(record, form, from_attributes=True)
    values = msgspec.to_builtins(entry, builtin_types=[datetime])
    lines = [f"{key} = {_value(value, key == 'body')}" for key, value in values.items()]
    return "\n".join([f"[[{table}]]", *lines, "\n"])


def _value(value: Any, is_long: bool = False) -> str:
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    if isinstance(value, list):
        return "[\n" + "".join(f"  {_value(each)},\n" for each in value) + "]"
    if isinstance(value, dict):
        pairs = (f"{k if k.isascii() else _value(k)} = {_value(v)}" for k, v in value.items())
        return "{ " + ", ".join(pairs) + " }"
    is_literal = is_long and value.replace("\n", "").isprintable() and "'''" not in value + "'"
    if is_literal and "\n" in value:
        return f"'''\n{value}'''"
    # JSON's strings, numbers and booleans are TOML's too, but for DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
