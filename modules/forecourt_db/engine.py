"""Makes the engine, and gives it one way to fail on both databases."""

from __future__ import annotations

import logging
import os
import weakref
from collections.abc import Callable
from typing import Any

from sqlalchemy import Engine, QueuePool, event, exc
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.pool import ConnectionPoolEntry, PoolProxiedConnection
from werkzeug.exceptions import BadRequest

from forecourt import Project
from forecourt_db import postgresql, sqlite
from forecourt_db.address import database_url
from forecourt_db.errors import ABORTED, DatabaseUnavailable, TransactionError
from forecourt_db.mapping import NaiveTime


def make_engine(project: Project, log: logging.Logger) -> Engine:
    """Return an engine that has not connected yet."""
    url, config = database_url(project), project.config
    backend = sqlite if url.drivername == "sqlite" else postgresql

    def unavailable(cause: str) -> DatabaseUnavailable:
        error = DatabaseUnavailable(" ".join(cause.split()))
        log.error("%s", error)
        return error

    engine: Engine = backend.make_engine(
        url,
        config,
        poolclass=_pool_class(unavailable),
        pool_size=config["db.pool_size"],
        pool_timeout=config["db.pool_timeout"],
        hide_parameters=project.mode != "developer",
    )

    @event.listens_for(engine, "handle_error")
    def translate(context: ExceptionContext) -> Exception | None:
        error = context.original_exception
        if context.is_pre_ping or not isinstance(error, Exception):
            return None
        if context.is_disconnect or context.connection is None:
            return unavailable(f"{url.set(query={}).render_as_string()}: {error}")
        if getattr(error, "sqlstate", None) == postgresql.AFTER_FAILURE:
            return TransactionError(ABORTED)
        if cause := backend.passing_cause(error):
            return unavailable(f"{cause}.")
        if isinstance(error, NaiveTime):
            log.warning("A time with no zone was refused in %r.", (context.statement or "")[:200])
            return BadRequest(str(error))
        if backend.is_unfit_value(error) or isinstance(error, UnicodeEncodeError):
            log.warning("The database refused a value in %r.", (context.statement or "")[:200])
            return BadRequest("A value is too long or too large, or has a forbidden character.")
        return None

    commit = engine.dialect.do_commit

    def commit_unless_aborted(connection: PoolProxiedConnection) -> None:
        # Both databases would answer this COMMIT with success, having stored nothing.
        if backend.is_aborted(connection.dbapi_connection):
            connection.rollback()
            raise TransactionError(ABORTED)
        commit(connection)

    # Not an event: the first listener on an engine makes every use of it dearer.
    engine.dialect.do_commit = commit_unless_aborted  # type: ignore[assignment, method-assign]

    @event.listens_for(engine, "checkin")
    def leave_no_transaction(driver: Any, record: ConnectionPoolEntry) -> None:
        # If a listener raises from `commit`, SQLAlchemy returns the connection as it stands.
        try:
            if driver is not None and backend.is_unfinished(driver):
                driver.rollback()
        except Exception as error:
            record.invalidate(error)

    _part_at_fork(weakref.ref(engine))
    return engine


def _pool_class(unavailable: Callable[[str], Exception]) -> type[QueuePool]:
    class Pool(QueuePool):
        # SQLAlchemy's default would name a logger after this module.
        _sqla_logger_namespace = "sqlalchemy.pool.impl.QueuePool"

        def connect(self) -> PoolProxiedConnection:
            try:
                return super().connect()
            except exc.TimeoutError as error:
                raise unavailable(
                    "no connection came free within db.pool_timeout. "
                    "Raise db.pool_overflow, or run fewer threads."
                ) from error

    return Pool


def _part_at_fork(reference: weakref.ref[Engine]) -> None:
    def before() -> None:
        # A child that inherits an open SQLite file believes that it holds its parent's locks.
        if engine := reference():
            engine.pool.dispose()

    def in_child() -> None:
        if engine := reference():
            engine.dispose(close=False)

    os.register_at_fork(before=before, after_in_child=in_child)
