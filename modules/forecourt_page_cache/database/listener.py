"""Listens to the engine: reads go to the tracker, and writes drop pages when they commit."""

from __future__ import annotations

import contextlib
import secrets
from time import sleep
from typing import Any
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine, Table, event, insert, inspect
from sqlalchemy.orm import Session, sessionmaker

from forecourt import Lazy
from forecourt_page_cache.cache import PageCache
from forecourt_page_cache.database import keys
from forecourt_page_cache.database.backlog import TRUSTED_SECONDS
from forecourt_page_cache.database.changes import INFO, Changes
from forecourt_page_cache.database.statements import Analysis, analyse
from forecourt_page_cache.models import BacklogRow
from forecourt_page_cache.tracker import RecordTracker
from forecourt_store import StoreUnavailable

_OWED = "forecourt.page_cache.owed"
_BACKLOG = BacklogRow.__tablename__


class Listener:
    def __init__(self, tracker: Lazy[RecordTracker], cache: PageCache) -> None:
        self._tracker = tracker
        self._cache = cache
        self._analyses: WeakKeyDictionary[Any, Analysis] = WeakKeyDictionary()
        self._has_backlog = False

    def attach(self, engine: Engine, sessions: sessionmaker[Any]) -> None:
        event.listen(engine, "before_cursor_execute", self._execute)
        event.listen(engine, "commit", self._commit)
        event.listen(engine, "rollback", self._rollback)
        # SQLAlchemy has no event for "committed". The connection's return comes right after.
        event.listen(engine, "checkin", self._checkin)
        event.listen(sessions, "before_flush", _before_flush)
        event.listen(sessions, "after_flush", _after_flush)
        event.listen(sessions, "loaded_as_persistent", self._loaded)

    def _execute(
        self, connection: Connection, cursor: Any, sql: str, values: Any, context: Any, many: bool
    ) -> None:
        compiled = getattr(context, "compiled", None)
        if compiled is None:
            analysis = analyse(None, sql)
        elif (analysis := self._analyses.get(compiled)) is None:  # type: ignore[assignment]
            analysis = self._analyses[compiled] = analyse(compiled, compiled.string)
        if analysis.target:
            if analysis.target != _BACKLOG:
                rows = len(context.compiled_parameters)
                Changes.of(connection).count(analysis.target, rows, context)
            return
        if analysis.drops:
            Changes.of(connection).tags |= analysis.drops
        if context is None or not context.execution_options.get("track_for_cache", True):
            return
        tracker = self._tracker()
        if analysis.is_opaque:
            tracker.refuse("untracked-sql")
        elif analysis.sources and tracker.is_tracking():
            for source in analysis.sources:
                tracker.note(source.fixed)
                tracker.note(source.tags(context.compiled_parameters[0]), keys.whole(source.table))

    def _loaded(self, session: Session, instance: object) -> None:
        # A writer knows a row's other keys only as it loaded them, and its primary key for sure.
        tracker = self._tracker()
        if tracker.is_tracking():
            state: Any = inspect(instance)
            pairs = zip(state.mapper.primary_key, state.identity, strict=True)
            key, values = zip(*sorted(pairs, key=lambda pair: pair[0].key), strict=True)
            if isinstance(key[0].table, Table) and (tag := keys.row_tag(key, values)):
                tracker.note([tag], keys.whole(key[0].table.name))

    def _commit(self, connection: Connection) -> None:
        changes = None if connection.invalidated else connection.info.pop(INFO, None)
        if changes is None:
            return
        changes.widen()
        row = None
        # The table is missing while the first migrations run.
        self._has_backlog = self._has_backlog or inspect(connection).has_table(_BACKLOG)
        if changes.tags and self._has_backlog:
            row = secrets.token_hex(16)
            connection.execute(insert(BacklogRow), {"id": row, "tags": sorted(changes.tags)})
        _owe(connection, changes.tags, row)

    def _rollback(self, connection: Connection) -> None:
        changes = None if connection.invalidated else connection.info.pop(INFO, None)
        if changes and connection.get_execution_options().get("isolation_level") == "AUTOCOMMIT":
            changes.widen()
            _owe(connection, changes.tags, None)

    def _checkin(self, driver: Any, record: Any) -> None:
        record.info.pop(INFO, None)
        tags, rows = record.info.pop(_OWED, (None, None))
        if not tags:
            return
        try:
            self._cache.drop(tags)
        except StoreUnavailable:
            # Once this has passed, no worker on any machine answers without seeing the backlog.
            sleep(TRUSTED_SECONDS)
            return
        if rows and driver is not None:
            _cross_off(driver, rows)


def _before_flush(session: Session, *_: object) -> None:
    Changes.of(session.connection()).widen()


def _after_flush(session: Session, *_: object) -> None:
    Changes.of(session.connection()).account_for(session)


def _owe(connection: Connection, tags: set[str], row: str | None) -> None:
    owed, rows = connection.info.setdefault(_OWED, (set(), []))
    owed |= tags
    rows += [row] if row else []


def _cross_off(driver: Any, rows: list[str]) -> None:
    """Use the connection in hand: waiting for a second one could empty the pool."""
    ids = ", ".join(f"'{row}'" for row in rows)
    try:
        with contextlib.closing(driver.cursor()) as cursor:
            cursor.execute(f"DELETE FROM {_BACKLOG} WHERE id IN ({ids})")
        driver.commit()
    except Exception:  # The rows stay, and whoever finds them drops their tags once more.
        with contextlib.suppress(Exception):
            driver.rollback()
