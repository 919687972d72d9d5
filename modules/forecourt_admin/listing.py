"""Searches, sorts and pages a list's rows: in SQL for a `select`, else in memory."""

from __future__ import annotations

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Enum, Select, String, cast, func, or_
from sqlalchemy.orm import Session

from forecourt_admin.cells import cell_text
from forecourt_admin.columns import Column

MAX_WORDS = 10


@dataclass(frozen=True)
class Wanted:
    """The part of a list that a request asks for."""

    words: Sequence[str]
    filters: Mapping[str, Any]
    sort: Column | None
    descending: bool


class SqlRows:
    def __init__(self, query: Select[Any], columns: Sequence[Column], session: Session) -> None:
        self._query = query
        self._columns = columns
        self._session = session

    def can_sort(self, column: Column) -> bool:
        return column.sort and column.key in self._query.selected_columns

    def narrow(self, wanted: Wanted) -> int:
        searched = [cast(self._sql(c.key), String) for c in self._columns if c.search]
        for word in wanted.words if searched else ():
            # SQLite folds the case of ASCII letters only, so the usual spellings are all tried.
            forms = {word} if word.isascii() else {word, word.lower(), word.upper(), word.title()}
            found = (sql.icontains(form, autoescape=True) for sql in searched for form in forms)
            self._query = self._query.where(or_(*found))
        for key, choice in wanted.filters.items():
            sql = self._sql(key)
            compared = cast(sql, String) if type(choice) is str else sql
            self._query = self._query.where(compared == choice)
        counted = self._query.order_by(None).subquery()
        total = self._session.scalar(Select(func.count()).select_from(counted))
        if wanted.sort:
            sql = self._sql(wanted.sort.key)
            is_text = isinstance(sql.type, String) and not isinstance(sql.type, Enum)
            sql = func.lower(sql) if is_text else sql
            order = sql.desc() if wanted.descending else sql.asc()
            self._query = self._query.order_by(None).order_by(order.nulls_last())
        # Without a last, unique key, rows that tie could show on two pages, or on none.
        keys = [sql for sql in self._query.selected_columns if sql.primary_key]
        self._query = self._query.order_by(*(k.desc() if wanted.descending else k for k in keys))
        return total or 0

    def page(self, start: int, size: int) -> Sequence[Any]:
        result = self._session.execute(self._query.offset(start).limit(size))
        first, *others = self._query.column_descriptions
        is_entity = not others and first["expr"] is first.get("entity")
        return result.scalars().unique().all() if is_entity else result.all()

    def _sql(self, key: str) -> ColumnElement[Any]:
        if key not in self._query.selected_columns:
            known = ", ".join(self._query.selected_columns.keys())
            raise LookupError(
                f"The list cannot search or filter by `{key}`: its select has no such "
                f"column. Add one with .label(), or use one of: {known}."
            )
        return self._query.selected_columns[key]


class PlainRows:
    def __init__(self, rows: Sequence[Any], columns: Sequence[Column]) -> None:
        self._rows = list(rows)
        self._columns = columns

    def can_sort(self, column: Column) -> bool:
        return column.sort

    def narrow(self, wanted: Wanted) -> int:
        self._rows = [row for row in self._rows if self._fits(row, wanted)]
        if column := wanted.sort:
            filled = [row for row in self._rows if column.cell(row) is not None]
            filled.sort(key=lambda row: _folded(column.cell(row)), reverse=wanted.descending)
            self._rows = filled + [row for row in self._rows if column.cell(row) is None]
        return len(self._rows)

    def page(self, start: int, size: int) -> Sequence[Any]:
        return self._rows[start : start + size]

    def _fits(self, row: Any, wanted: Wanted) -> bool:
        cells = (c.cell(row) for c in self._columns if c.search)
        text = " ".join(str(_folded(cell)) for cell in cells if cell is not None).casefold()
        return all(word.casefold() in text for word in wanted.words) and all(
            wanted.filters[c.key] in (c.cell(row), str(c.cell(row)))
            for c in self._columns
            if c.key in wanted.filters
        )


def _folded(value: Any) -> Any:
    value = cell_text(value) if isinstance(value, enum.Enum) else value
    return value.casefold() if isinstance(value, str) else value
