"""Holds a separate transaction's writes back while its scope has SQLite's one write lock."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from sqlalchemy import TextClause, event
from sqlalchemy.orm import ORMExecuteState, Session

from forecourt_db.errors import TransactionError
from forecourt_db.statements import writes


class Postponed:
    """Whatever would need a held-back write to have happened raises, rather than mislead."""

    def __init__(self, session: Session, must_wait: Callable[[], bool]) -> None:
        self._session = session
        self._must_wait = must_wait
        self._steps: list[Callable[[], object]] = []
        self._is_released = False
        event.listen(session, "do_orm_execute", self._execute, insert=True)
        event.listen(session, "before_flush", self._flush)

    @property
    def is_waiting(self) -> bool:
        return not self._is_released and (bool(self._steps) or self._must_wait())

    def set_aside(self) -> None:
        """Queue the changes made to objects so far, and take those objects out of the session."""
        session = self._session
        saved, deleted = [*session.new, *session.dirty], list(session.deleted)
        for instance in (*saved, *deleted):
            if instance in session:
                session.expunge(instance)
        self._steps.append(partial(session.add_all, saved))
        self._steps += [partial(session.delete, instance) for instance in deleted]
        self._steps.append(session.flush)

    def commit(self) -> None:
        """Do all that was held back."""
        self._is_released = True
        with self._session as session:
            for step in self._steps:
                step()
            session.commit()

    def _execute(self, state: ORMExecuteState) -> Any:
        if not self.is_waiting:
            return None
        statement = state.statement
        if not (writes(statement.text) if isinstance(statement, TextClause) else statement.is_dml):
            return _refuse() if self._steps else None
        # Later changes to a loaded object could not be told from those before the statement.
        if self._session.dirty or self._session.deleted:
            _refuse()
        self.set_aside()
        options = state.local_execution_options
        run = partial(self._session.execute, statement, state.parameters, execution_options=options)
        self._steps.append(run)
        return _NoResult()

    def _flush(self, *arguments: object) -> None:
        if self.is_waiting:
            _refuse()


class _NoResult:
    def __getattr__(self, name: str) -> NoReturn:
        _refuse()

    def __iter__(self) -> NoReturn:
        _refuse()


def _refuse() -> NoReturn:
    raise TransactionError(
        "This scope has written already, and SQLite has one writer at a time, so the writes of "
        "`separate()` wait until the scope's transaction ends. This block needs one of them to "
        "have happened. Run it before the scope's first write, or from `after_commit`."
    )
