"""Gathers the tags that one transaction's writes must drop."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Column, Connection, Table, inspect
from sqlalchemy.orm import InstanceState, Session
from sqlalchemy.orm.exc import UnmappedColumnError

from forecourt_page_cache.database import keys

INFO = "forecourt.page_cache.changes"
_MOST_TAGS = 2000
_UNKNOWN = object()


class Changes:
    """Every written row is counted. Those that a flush accounts for drop only their own tags."""

    def __init__(self) -> None:
        self.tags: set[str] = set()
        self._rows: Counter[str] = Counter()
        self._execution: object = None

    @staticmethod
    def of(connection: Connection) -> Changes:
        if INFO not in connection.info:
            connection.info[INFO] = Changes()
        changes: Changes = connection.info[INFO]
        return changes

    def count(self, table: str, rows: int, execution: object) -> None:
        if execution is not self._execution:  # A large INSERT goes out in several batches.
            self._execution = execution
            self._rows[table] += rows

    def widen(self) -> None:
        """Take each row that is still unaccounted for to be any row of its table."""
        for table in +self._rows:
            self.tags |= keys.all_of(table)
        self._rows.clear()

    def account_for(self, session: Session) -> None:
        """Call it after a flush, while the objects still have their history."""
        dirty = [o for o in session.dirty if session.is_modified(o, include_collections=False)]
        known: dict[Table, list[keys.Key]] = {}
        for kind, objects in (("new", session.new), ("dirty", dirty), ("gone", session.deleted)):
            for state in map(inspect, objects):
                for table in state.mapper.tables:
                    if table not in known and isinstance(table, Table):
                        known[table] = keys.keys_of(table)
                    if table in known and len(self.tags) < _MOST_TAGS:
                        self._account(state, table, known[table], kind)
        self.widen()

    def _account(
        self, state: InstanceState[Any], table: Table, own: list[keys.Key], kind: str
    ) -> None:
        tags = {keys.whole(table.name), *_row_tags(state, own, kind == "new")}
        if None in tags:
            self.tags |= keys.all_of(table.name)
            return
        self._rows[table.name.lower()] -= 1
        self.tags.update(filter(None, tags))
        if kind == "gone" or (kind == "dirty" and _moved(state, table, own)):
            self.tags.add(keys.cascading(table.name))


def _row_tags(state: InstanceState[Any], own: list[keys.Key], is_new: bool) -> Iterator[str | None]:
    for key in own:
        pairs = [_old_and_new(state, column, is_new) for column in key]
        for values in zip(*pairs, strict=True):
            yield keys.row_tag(key, values)


def _moved(state: InstanceState[Any], table: Table, own: list[keys.Key]) -> bool:
    columns = {*table.primary_key.columns, *(c for key in own for c in key if c.unique)}
    return any(old != new for old, new in (_old_and_new(state, c, False) for c in columns))


def _old_and_new(state: InstanceState[Any], column: Column[Any], is_new: bool) -> tuple[Any, Any]:
    try:
        name = state.mapper.get_property_by_column(column).key
    except UnmappedColumnError:
        return _UNKNOWN, _UNKNOWN
    if is_new:
        is_null = column.server_default is None and name not in state.expired_attributes
        value = state.dict.get(name, None if is_null else _UNKNOWN)
        return value, value
    history = state.attrs[name].history
    old = next(iter([*history.deleted, *history.unchanged]), _UNKNOWN)
    return old, state.dict.get(name, _UNKNOWN)
