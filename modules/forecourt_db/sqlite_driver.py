"""A sqlite3 connection that locks as PostgreSQL's READ COMMITTED does.

SQLite refuses at once, whatever the busy time-out, to turn a reading transaction into a writing
one if another has committed meanwhile. So reads run outside any transaction, and the first write
opens one with BEGIN IMMEDIATE, which can wait its turn.
"""

from __future__ import annotations

import itertools
import math
import sqlite3
import threading
import weakref
from collections.abc import Callable, Iterator
from time import monotonic, sleep
from typing import Any

from forecourt_db.errors import ABORTED, TransactionError
from forecourt_db.statements import writes

_POLL_SECONDS = 0.002
_STEPS_BETWEEN_CLOCK_CHECKS = 100_000


class Connection(sqlite3.Connection):
    def prepare(
        self, lock_timeout: float, statement_timeout: float, this_thread: threading.local
    ) -> None:
        """Set the connection up. `this_thread` is shared by all connections of one engine."""
        self.lock_timeout = lock_timeout
        self.statement_timeout = statement_timeout or math.inf
        self.is_aborted = False
        self.readers: weakref.WeakSet[Cursor] = weakref.WeakSet()
        self._this_thread = this_thread
        self._writer: int | None = None
        # The handler holds the list and not the connection, which would never be freed.
        self.deadline = deadline = [math.inf]
        self.set_progress_handler(lambda: monotonic() > deadline[0], _STEPS_BETWEEN_CLOCK_CHECKS)
        self._when_free("PRAGMA journal_mode = WAL")
        self._run("PRAGMA foreign_keys = ON")

    def cursor(self, factory: Any = None) -> Any:
        return super().cursor(factory or Cursor)

    def begin_writing(self) -> None:
        """Wait for the write lock, and open a transaction."""
        if self.is_aborted:
            raise TransactionError(ABORTED)
        other = getattr(self._this_thread, "writer", lambda: None)()
        if other is not None and other._writer == threading.get_ident():
            raise TransactionError(
                "SQLite has one writer at a time, and another transaction of this same thread is "
                "writing, so this one would wait for ever. Let the outer transaction end first, "
                "write through its session, or move this to Transaction.after_commit()."
            )
        for reader in list(self.readers):
            reader.read_ahead()
        self._when_free("BEGIN IMMEDIATE")
        self._writer = threading.get_ident()
        self._this_thread.writer = weakref.ref(self)

    def commit(self) -> None:
        try:
            super().commit()
        except sqlite3.Error:
            # SQLite keeps the transaction open, and SQLAlchemy would put it in the pool as it is.
            self.rollback()
            raise
        self._writer = None

    def rollback(self) -> None:
        self._writer, self.is_aborted = None, False
        super().rollback()

    def close(self) -> None:
        self._writer = None
        super().close()

    def _when_free(self, sql: str) -> None:
        # SQLite's own waiting slows to ten tries a second, so newcomers starve those who wait.
        give_up = monotonic() + self.lock_timeout
        self._run("PRAGMA busy_timeout = 0")
        try:
            while True:
                try:
                    return self._run(sql)
                except sqlite3.OperationalError as error:
                    is_busy = error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
                    if not is_busy or monotonic() > give_up:
                        raise
                sleep(_POLL_SECONDS)
        finally:
            self._run(f"PRAGMA busy_timeout = {int(min(self.lock_timeout, 3600) * 1000)}")

    def _run(self, sql: str) -> None:
        cursor = sqlite3.Cursor(self)
        cursor.execute(sql)
        cursor.close()


class Cursor(sqlite3.Cursor):
    connection: Connection
    _rest: Iterator[Any] | None = None

    def execute(self, sql: str, parameters: Any = (), /) -> Any:
        return self._start(super().execute, sql, parameters)

    def executemany(self, sql: str, parameters: Any, /) -> Any:
        return self._start(super().executemany, sql, parameters)

    def fetchone(self) -> Any:
        return self._timed(super().fetchone) if self._rest is None else next(self._rest, None)

    def fetchmany(self, size: int | None = None) -> Any:
        size = self.arraysize if size is None else size
        if self._rest is None:
            return self._timed(super().fetchmany, size)
        return list(itertools.islice(self._rest, size))

    def fetchall(self) -> Any:
        return self._timed(super().fetchall) if self._rest is None else list(self._rest)

    def close(self) -> None:
        self.connection.readers.discard(self)
        super().close()

    def read_ahead(self) -> None:
        """Take the remaining rows into memory: a half-read result holds on to its snapshot."""
        self._rest = iter(self.fetchall())
        self.connection.readers.discard(self)

    def _start(self, run: Callable[..., Any], sql: str, parameters: Any) -> Any:
        connection, self._rest = self.connection, None
        if not connection.in_transaction and connection.isolation_level is not None and writes(sql):
            connection.begin_writing()
        connection.readers.add(self)
        return self._timed(run, sql, parameters)

    def _timed(self, step: Callable[..., Any], *arguments: Any) -> Any:
        connection = self.connection
        was_writing = connection.in_transaction
        connection.deadline[0] = monotonic() + connection.statement_timeout
        try:
            return step(*arguments)
        except sqlite3.Error:
            # A full disk or an interrupt makes SQLite roll the whole transaction back.
            connection.is_aborted |= was_writing and not connection.in_transaction
            raise
        finally:
            connection.deadline[0] = math.inf
