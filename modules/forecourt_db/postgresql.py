"""The engine for PostgreSQL."""

from __future__ import annotations

import math
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext

from forecourt import Config

# By SQLSTATE, or by its class.
_PASSING = {
    "55P03": "another transaction held a lock for longer than db.lock_timeout",
    "57014": "a statement ran for longer than db.statement_timeout, or was cancelled",
    "40P01": "two transactions waited for each other",
    "40001": "two transactions got in each other's way",
    "53": "the server is short of disk, memory or connections",
}
AFTER_FAILURE = "25P02"
_TOO_LONG, _OUT_OF_RANGE, _READ_ONLY = "22001", "22003", "25006"
# By default the server takes two hours to miss a machine that died, and keeps its locks meanwhile.
_WATCH_US = (
    "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 5; "
    "SET tcp_keepalives_count = 3; SET tcp_user_timeout = 45000"
)


def make_engine(url: URL, config: Config, **options: Any) -> Engine:
    from forecourt_db.postgresql_driver import Connection  # psycopg is an extra.

    seconds = math.ceil(config["db.connect_timeout"])
    # Without the TCP options, a server that vanishes keeps us waiting for a quarter of an hour.
    defaults = {
        "connect_timeout": seconds,
        "tcp_user_timeout": seconds * 1000,
        "keepalives_idle": seconds,
        "keepalives_interval": 1,
        "client_encoding": "utf8",
    }
    engine = create_engine(
        url,
        connect_args={key: value for key, value in defaults.items() if key not in url.query},
        max_overflow=config["db.pool_overflow"],
        pool_pre_ping=True,
        **options,
    )

    # The server's own time-out gives the better message, so it is given the time to speak first.
    patience = (config["db.statement_timeout"] or math.inf) + seconds
    ping = engine.dialect.do_ping

    def ping_briefly(connection: Any) -> bool:
        connection.patience = seconds
        try:
            return ping(connection)
        finally:
            connection.patience = patience

    engine.dialect.do_ping = ping_briefly  # type: ignore[assignment, method-assign]

    @event.listens_for(engine, "do_connect")
    def connect(dialect: Any, record: Any, arguments: Any, keywords: Any) -> Connection:
        connection = Connection.connect(*arguments, **keywords)
        connection.patience = patience
        return connection

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, record: Any) -> None:
        statement, lock = (
            math.ceil(config[f"db.{name}_timeout"] * 1000) for name in ("statement", "lock")
        )
        connection.execute(
            f"SET statement_timeout = {statement}; SET lock_timeout = {lock}; "
            f"SET TIME ZONE 'UTC'; {_WATCH_US}"
        )
        connection.commit()

    @event.listens_for(engine, "handle_error")
    def leave_a_standby(context: ExceptionContext) -> None:
        # After a failover, pooled connections would stay with the old primary and pass every ping.
        if getattr(context.original_exception, "sqlstate", None) == _READ_ONLY:
            context.is_disconnect = True

    return engine


def passing_cause(error: BaseException) -> str | None:
    """Return what went wrong, if trying again later may work."""
    state = getattr(error, "sqlstate", None) or ""
    return _PASSING.get(state) or _PASSING.get(state[:2])


def is_unfit_value(error: BaseException) -> bool:
    state = getattr(error, "sqlstate", None)
    return state in (_TOO_LONG, _OUT_OF_RANGE) or (not state and "NUL (0x00)" in str(error))


def is_aborted(connection: Any) -> bool:
    return bool(connection.info.transaction_status.name == "INERROR")


def is_unfinished(connection: Any) -> bool:
    return bool(connection.info.transaction_status.name != "IDLE")
