"""A SQLAlchemy session that keeps to the rules of a scope's transaction."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, Engine, event
from sqlalchemy.orm import Session, SessionTransaction, sessionmaker

from forecourt import Scope
from forecourt_db.errors import TransactionError
from forecourt_db.statements import writes

TOO_LATE = (
    "The transaction of this request, job or command has been committed, so its session only "
    "reads. Write before the Result is rendered, or in `with transaction.separate() as session:`."
)


class RuledSession(Session):
    """With no `scope`, as for a separate transaction, this is an ordinary session."""

    scope: Scope | None = None
    is_committing = False
    driver: Any = None
    """SQLite's own connection, while this has one."""
    taken_over: Connection | None = None
    callbacks: tuple[tuple[SessionTransaction | None, Callable[[], object]], ...] = ()
    """What is to run after the commit, each with the savepoint that it was given in."""

    @property
    def is_sealed(self) -> bool:
        return self.scope is not None and self.scope.committed and not self.is_committing

    @property
    def has_write_lock(self) -> bool:
        return self.driver is not None and bool(self.driver.in_transaction)

    @property
    def has_changes(self) -> bool:
        return bool(self.new or self.deleted) or any(map(self.is_modified, self.dirty))

    def take_over(self, connection: Connection) -> None:
        """Go on with a connection's transaction, and close the connection when that ends."""
        self.taken_over, self.join_transaction_mode = connection, "control_fully"
        try:
            self.connection({"bind": connection})
        except BaseException:
            self.close()
            raise

    def flushed_connection(self) -> Connection:
        self._autoflush()
        return self.connection()

    def add(self, instance: object, *arguments: Any, **options: Any) -> None:
        self._check_open()
        super().add(instance, *arguments, **options)

    def add_all(self, instances: Any) -> None:
        self._check_open()
        super().add_all(instances)

    def delete(self, instance: object) -> None:
        self._check_open()
        super().delete(instance)

    def rollback(self) -> None:
        self.callbacks = ()
        super().rollback()

    def close(self) -> None:
        self.callbacks = ()
        super().close()

    def _check_open(self) -> None:
        if self.is_sealed:
            raise TransactionError(TOO_LATE)


def make_sessions(engine: Engine) -> sessionmaker[RuledSession]:
    # A sessionmaker has a subclass of its own, so these listeners are this application's alone.
    sessions = sessionmaker(engine, class_=RuledSession, expire_on_commit=False)
    event.listen(sessions, "after_begin", _after_begin)
    event.listen(sessions, "before_commit", _before_commit)
    event.listen(sessions, "after_soft_rollback", _drop_callbacks)
    event.listen(sessions, "after_transaction_end", _after_end)
    return sessions


def _after_begin(session: RuledSession, _: SessionTransaction, connection: Connection) -> None:
    if connection.dialect.name == "sqlite":
        session.driver = connection.connection.dbapi_connection
    if session.is_sealed:
        event.listen(connection, "before_cursor_execute", _refuse_writes)


def _after_end(session: RuledSession, transaction: SessionTransaction) -> None:
    if transaction.parent is None:
        session.driver = None
        if session.taken_over is not None:
            connection, session.taken_over = session.taken_over, None
            connection.close()


def _refuse_writes(connection: Connection, cursor: object, sql: str, *rest: object) -> None:
    if writes(sql):
        raise TransactionError(TOO_LATE)


def _before_commit(session: RuledSession) -> None:
    if session.scope and not session.is_committing and not session.in_nested_transaction():
        raise TransactionError(
            "A request, job or command commits by itself when it is done. Call `session.flush()` "
            "to send changes now, or use `transaction.separate()` for work that commits alone."
        )


def _drop_callbacks(session: RuledSession, undone: SessionTransaction) -> None:
    def survives(savepoint: SessionTransaction | None) -> bool:
        while savepoint is not None and savepoint is not undone:
            savepoint = savepoint.parent
        return savepoint is None and undone.parent is not None

    session.callbacks = tuple(each for each in session.callbacks if survives(each[0]))
