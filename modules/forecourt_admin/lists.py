"""The reusable list."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select
from sqlalchemy.orm import Session

from forecourt import Config, ObjectManager, Request
from forecourt_admin.addresses import Addresses
from forecourt_admin.buttons import Button, ShownButton, shown
from forecourt_admin.columns import Column, read
from forecourt_admin.listing import MAX_WORDS, PlainRows, SqlRows, Wanted
from forecourt_admin.screens import Screen

_LONGEST_SEARCH = 200


@dataclass(frozen=True)
class _Row:
    key: Any
    name: str
    url: str | None
    cells: list[Any]
    buttons: list[ShownButton]


class ListPage(Screen):
    """A table of `rows`, a SQLAlchemy `select` or a sequence, with search, sorting and paging.

    - `key` names what identifies a row, and `link` is the action that opens one, given that key.
    - `sort` is the first order: a column's key, with "-" before it for descending.
    - `bulk` buttons POST the keys of the ticked rows as `ids`; `row_buttons` do so for their row.
    - `empty` is shown when there are no rows. Other arguments are those of Screen.
    """

    def __init__(
        self,
        title: str,
        rows: Select[Any] | Sequence[Any],
        columns: Sequence[Column],
        *,
        key: str = "id",
        link: type | None = None,
        sort: str = "",
        bulk: Sequence[Button] = (),
        row_buttons: Sequence[Button] = (),
        empty: str = "There is nothing here yet.",
        template: str = "forecourt_admin::list.html",
        **options: Any,
    ) -> None:
        super().__init__(title, template, **options)
        self.rows = rows
        self.columns = list(columns)
        self.key = key
        self.link = link
        self.sort = sort
        self.bulk = list(bulk)
        self.row_buttons = list(row_buttons)
        self.empty = empty

    def _context(self, request: Request, objects: ObjectManager) -> dict[str, Any]:
        addresses = objects.get(Addresses)
        source: SqlRows | PlainRows = (
            SqlRows(self.rows, self.columns, objects.get(Session))
            if isinstance(self.rows, Select)
            else PlainRows(self.rows, self.columns)
        )
        sortable = {column.key: column for column in self.columns if source.can_sort(column)}
        wanted = self._wanted(request.args, sortable)
        total = source.narrow(wanted)
        size: int = objects.get(Config)["admin.page_size"]
        pages = max(1, math.ceil(total / size))
        page = min(max(request.args.get("page", 1, type=int), 1), pages)
        start = (page - 1) * size
        rows = [self._row(row, addresses) for row in source.page(start, size)]
        table = {
            "columns": self.columns,
            "named": self._named,
            "sortable": sortable,
            "wanted": wanted,
            "rows": rows,
            "bulk": shown(self.bulk, addresses),
            "empty": self.empty,
            "total": total,
            "start": start,
            "page": page,
            "pages": pages,
            "query": request.args,
        }
        return {**super()._context(request, objects), "table": table}

    @property
    def _named(self) -> int:
        """The position of the column that names a row: the first that is not a picture."""
        return next((i for i, column in enumerate(self.columns) if column.kind != "image"), 0)

    def _wanted(self, query: Mapping[str, str], sortable: Mapping[str, Column]) -> Wanted:
        sort = query.get("sort", "")
        if sort.removeprefix("-") not in sortable:
            sort = self.sort
        search = query.get("q", "")[:_LONGEST_SEARCH].replace("\0", " ")
        filters = {
            column.key: choice
            for column in self.columns
            for choice in column.choices
            if query.get(f"by_{column.key}") == str(choice)
        }
        column = sortable.get(sort.removeprefix("-"))
        return Wanted(search.split()[:MAX_WORDS], filters, column, sort.startswith("-"))

    def _row(self, row: Any, addresses: Addresses) -> _Row:
        cells = [column.cell(row) for column in self.columns]
        key = read(row, self.key) if self.link or self.bulk or self.row_buttons else None
        url = None
        if self.link and addresses.allows(self.link):
            url = addresses.url(self.link, **{self.key: key})
        buttons = [button for button in self.row_buttons if not button.when or button.when(row)]
        name = str(cells[self._named])
        return _Row(key, name, url, cells, shown(buttons, addresses, (self.key, key)))
