"""The engine for SQLite."""

from __future__ import annotations

import sqlite3
import threading
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event
from sqlalchemy.dialects.sqlite.base import SQLiteCompiler

from forecourt import Config
from forecourt_db.sqlite_driver import Connection
from forecourt_db.statements import FOR_UPDATE

_PASSING = {
    sqlite3.SQLITE_BUSY: "another writer held the lock for longer than db.lock_timeout",
    sqlite3.SQLITE_INTERRUPT: "a statement ran for longer than db.statement_timeout",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk has failed, or is full or over its quota",
    sqlite3.SQLITE_READONLY: "this user cannot write to the file or its folder",
    sqlite3.SQLITE_CANTOPEN: "this user cannot open the file, or make others beside it",
}


class _Compiler(SQLiteCompiler):
    def for_update_clause(self, select: Any, **options: Any) -> str:
        return f" {FOR_UPDATE}"


def make_engine(url: URL, config: Config, **options: Any) -> Engine:
    # A connection is only a file handle, so no thread is made to wait for one.
    engine = create_engine(url, max_overflow=-1, **options)
    engine.dialect.statement_compiler = _Compiler
    file, this_thread = Path(url.database or ""), threading.local()

    @event.listens_for(engine, "do_connect")
    def connect(dialect: Any, record: Any, arguments: Any, keywords: Any) -> Connection:
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise sqlite3.OperationalError(str(error)) from error
        connection = sqlite3.connect(file, factory=Connection, check_same_thread=False)
        try:
            connection.prepare(
                config["db.lock_timeout"], config["db.statement_timeout"], this_thread
            )
        except BaseException:
            connection.close()
            raise
        return connection

    return engine


def passing_cause(error: BaseException) -> str | None:
    """Return what went wrong, if trying again later may work."""
    return _PASSING.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)


def is_unfit_value(error: BaseException) -> bool:
    return isinstance(error, OverflowError)


def is_aborted(connection: Any) -> bool:
    return bool(connection.is_aborted)


def is_unfinished(connection: Any) -> bool:
    return bool(connection.is_aborted or connection.in_transaction)
