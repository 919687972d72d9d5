"""The connections to one partition's file."""

from __future__ import annotations

import contextlib
import os
import sqlite3
import time
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from forecourt_store.backend import StoreUnavailable
from forecourt_store.outages import Outages

_SCHEMA = Path(__file__).with_name("schema.sql")
_SETTINGS = """
    PRAGMA synchronous = NORMAL;
    PRAGMA journal_size_limit = 4194304;
    PRAGMA cache_size = -1024;
"""

_BRIEF_MILLISECONDS = 50

Lease = tuple[sqlite3.Connection, int]
"""A connection, and the inode that it was opened on."""


class Connections:
    """A pool that is safe across threads and forks, and notices a file that was deleted."""

    def __init__(self, file: Path, timeout: float, outages: Outages) -> None:
        self._file = file
        self._path = os.fsencode(file)
        self._timeout = timeout
        self._outages = outages
        self._idle: list[Lease] = []
        self._is_stuck = False
        # SQLite's locks are the process's, so a child must not inherit an open connection.
        close = weakref.WeakMethod(self.close)
        os.register_at_fork(before=lambda: (method := close()) and method())

    def row(self, sql: str, *parameters: object) -> Any:
        """Return the one row of a query, or None. This is the path of a cache hit."""
        lease = None
        try:
            lease = self._take()
            row = lease[0].execute(sql, parameters).fetchone()
        except (sqlite3.Error, OSError) as error:
            if lease:
                lease[0].close()
            raise self._failure(error) from error
        self._idle.append(lease)
        return row

    @contextlib.contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Run a block in a transaction that has the write lock from its start."""
        try:
            lease = self._take()
            try:
                self._begin(lease[0])
                yield lease[0]
                lease[0].execute("COMMIT")
            except BaseException:
                lease[0].close()
                raise
        except (sqlite3.Error, OSError) as error:
            raise self._failure(error) from error
        self._idle.append(lease)

    def close(self) -> None:
        with contextlib.suppress(IndexError):
            while True:
                self._idle.pop()[0].close()

    def _begin(self, connection: sqlite3.Connection) -> None:
        # While one process holds the file for good, each request must not wait for it in full.
        is_stuck = self._is_stuck
        if is_stuck:
            connection.execute(f"PRAGMA busy_timeout = {_BRIEF_MILLISECONDS}")
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            self._is_stuck = _code(error) == sqlite3.SQLITE_BUSY
            raise
        if is_stuck:
            self._is_stuck = False
            connection.execute(f"PRAGMA busy_timeout = {int(self._timeout * 1000)}")

    def _take(self) -> Lease:
        try:
            inode = os.stat(self._path).st_ino
        except FileNotFoundError:
            inode = None
        try:
            while (lease := self._idle.pop())[1] != inode:
                lease[0].close()
        except IndexError:
            return self._connect()
        return lease

    def _connect(self) -> Lease:
        self._file.parent.mkdir(parents=True, exist_ok=True)
        # SQLite would make the file 0644, whatever the umask lets a group do. An existing file is
        # never opened here: closing it would drop the locks of this process's connections.
        if not self._file.exists():
            draft = self._file.with_suffix(f".{os.urandom(8).hex()}")
            draft.touch(0o660)
            with contextlib.suppress(OSError):
                os.link(draft, self._file)
            draft.unlink()
        connection = sqlite3.connect(
            self._file, timeout=self._timeout, isolation_level=None, check_same_thread=False
        )
        try:
            inode = os.stat(self._path).st_ino
            self._prepare(connection)
        except BaseException:
            connection.close()
            raise
        return connection, inode

    def _prepare(self, connection: sqlite3.Connection) -> None:
        deadline = time.monotonic() + self._timeout
        while True:
            try:
                connection.executescript(_SETTINGS)
                if not connection.execute("PRAGMA user_version").fetchone()[0]:
                    connection.executescript(_SCHEMA.read_text())
                return
            except sqlite3.OperationalError as error:
                # SQLite does not wait by itself when two connections switch a file to WAL.
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                connection.rollback()
                time.sleep(0.005)

    def _failure(self, error: Exception) -> StoreUnavailable:
        fix = "Check that its disk has room, and that this user can write to it and its folder."
        if _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            fix = "Delete it, and an empty one takes its place."
        elif _code(error) == sqlite3.SQLITE_BUSY:
            fix = "Find the process that holds it, or raise `store.lock_timeout`."
        return self._outages.failure(f"The store cannot use {self._file}: {error}. {fix}")


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
