"""The one transaction of a request, job or command."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Executable
from sqlalchemy.orm import Session

from forecourt import ErrorReports, Scope
from forecourt_db.database import Database
from forecourt_db.errors import TransactionError
from forecourt_db.postponed import Postponed
from forecourt_db.session import TOO_LATE, RuledSession


class Transaction:
    """The scope's transaction: it commits when the work is done, and an exception rolls it back."""

    def __init__(self, scope: Scope, database: Database, reports: ErrorReports) -> None:
        self._database = database
        self._work = _Work(scope, database, reports)
        scope.join(self._work)
        scope.on_close(self._work.close)

    def read(self, query: Executable, values: Mapping[str, Any] | None = None) -> Sequence[Any]:
        """Return the plain rows of a select in this transaction: columns, and never objects.

        A scope that only reads in this way is spared the cost of a Session.
        """
        if not getattr(query, "is_select", False):
            raise TypeError("`read` takes a select(). Use the Session for any other statement.")
        return self._work.reader().execute(query, values).all()

    def after_commit(self, callback: Callable[[], object]) -> None:
        """Call `callback` once the transaction has committed, and never if it is rolled back.

        If the commit is past, that is now. What it raises is reported, and undoes nothing.
        """
        work = self._work
        if not work.session.is_sealed:
            work.session.callbacks += ((work.session.get_nested_transaction(), callback),)
        elif work.has_committed:
            work.run(callback)

    @contextlib.contextmanager
    def separate(self) -> Iterator[Session]:
        """Give a session whose work stands whatever becomes of the scope's.

        It commits when the block ends, unless that raises. On SQLite, if the scope has written
        already, its writes are held back until the scope's transaction ends.
        """
        work = self._work
        with self._database.sessions() as session:
            postponed = None
            if self._database.engine.dialect.name == "sqlite":
                postponed = Postponed(session, lambda: work.session.has_write_lock)
            yield session
            if postponed and postponed.is_waiting:
                postponed.set_aside()
                work.postponed.append(postponed)
            else:
                session.commit()


class _Work:
    """The side of a Transaction that only its scope calls.

    Until the Session is asked for, reads use a bare connection. The Session then takes that over,
    so that a scope never holds two.
    """

    def __init__(self, scope: Scope, database: Database, reports: ErrorReports) -> None:
        self.postponed: list[Postponed] = []
        self.has_committed = scope.committed
        self._scope = scope
        self._database = database
        self._reports = reports
        self._session: RuledSession | None = None
        self._bare: Connection | None = None

    @property
    def session(self) -> RuledSession:
        if self._session is None:
            self._session = self._database.sessions()
            self._session.scope = self._scope
            if self._bare is not None:
                bare, self._bare = self._bare, None
                self._session.take_over(bare)
        return self._session

    def reader(self) -> Connection:
        if self._session is not None or self._scope.committed:
            return self.session.flushed_connection()
        if self._bare is None:
            self._bare = self._database.engine.connect()
        return self._bare

    def commit(self) -> None:
        session = self._session
        if session is None:
            self._end_bare(commit=True)
            self.has_committed = True
            return
        session.is_committing = True
        try:
            if session.in_transaction():
                session.commit()
        except BaseException:
            # Frees the connection and the lock, and lets the error page read.
            session.close()
            raise
        finally:
            session.is_committing = False
        self.has_committed = True
        callbacks, session.callbacks = session.callbacks, ()
        self._release()
        for _, callback in callbacks:
            self.run(callback)

    def rollback(self) -> None:
        try:
            self._end_bare()
            if self._session is not None:
                self._session.rollback()
        finally:
            self._release()

    def close(self, error: BaseException | None) -> None:
        self._end_bare()
        session = self._session
        if session is None:
            return
        is_lost = error is None and session.is_sealed and session.has_changes
        try:
            session.close()
        finally:
            self._release()
        if is_lost:
            raise TransactionError(f"A change to a loaded object was not stored. {TOO_LATE}")

    def run(self, step: Callable[[], object], doing: str = "after the commit") -> None:
        try:
            step()
        except Exception as error:
            self._reports.report(error, doing)

    def _end_bare(self, commit: bool = False) -> None:
        if self._bare is not None:
            with self._bare as bare:
                self._bare = None
                if commit:  # On PostgreSQL, a select can call a function that writes.
                    bare.commit()

    def _release(self) -> None:
        while self.postponed:
            self.run(self.postponed.pop(0).commit, "in a separate transaction that had to wait")


def session_of(transaction: Transaction) -> Session:
    return transaction._work.session
