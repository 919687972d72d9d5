"""Logs the changes to watched models, and has indexes updated once those have committed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Engine, event, inspect, select
from sqlalchemy.orm import ORMExecuteState, Session, SessionTransaction, sessionmaker

from forecourt import Bootstrap, ErrorReports
from forecourt_indexer import changes
from forecourt_indexer.declared import Catalog
from forecourt_indexer.passes import Passes

_CHANGED = "forecourt_indexer.changed"
_COMMITTED = "forecourt_indexer.committed"


def note_saved(session: Session, name: str, ids: Iterable[object]) -> None:
    changes.note(session, name, ids)
    session.info.setdefault(_CHANGED, set()).add(name)


class WatchModels:
    def __init__(self, catalog: Catalog, bootstrap: Bootstrap, reports: ErrorReports) -> None:
        self._watched = [
            (model, attribute, indexer.name)
            for indexer in catalog
            for model, attribute in indexer.watch.items()
        ]
        self._bootstrap = bootstrap
        self._reports = reports

    def attach(self, engine: Engine, sessions: sessionmaker[Any]) -> None:
        event.listen(sessions, "after_commit", self._after_commit)
        event.listen(sessions, "after_transaction_end", self._after_end)
        if self._watched:
            event.listen(sessions, "before_flush", self._before_flush)
            event.listen(sessions, "after_flush", self._after_flush)
            event.listen(sessions, "do_orm_execute", self._on_execute)

    def _before_flush(self, session: Session, *rest: object) -> None:
        """Log the ids that are about to go, while the database still has those not loaded."""
        for model, attribute, name in self._watched:
            ids = [getattr(each, attribute) for each in session.deleted if isinstance(each, model)]
            for each in session.dirty:
                if isinstance(each, model):
                    ids += _replaced(session, each, attribute)
            _note(session, name, ids)

    def _after_flush(self, session: Session, context: Any) -> None:
        # The flush's own list has the orphans too, which `session.deleted` has not.
        flushed = [(state.obj(), is_gone) for state, (is_gone, _) in context.states.items()]
        for model, attribute, name in self._watched:
            ids: list[object] = []
            for each, is_gone in flushed:
                if not isinstance(each, model) or each in session.deleted:
                    continue
                if is_gone or each in session.new or session.is_modified(each):
                    ids += inspect(each).attrs[attribute].history.sum() or [
                        getattr(each, attribute, None)
                    ]
            _note(session, name, ids)

    def _on_execute(self, state: ORMExecuteState) -> None:
        if state.is_insert or state.is_update or state.is_delete:
            table = getattr(getattr(state.statement, "table", None), "name", None)
            for model, _, name in self._watched:
                if any(table == each.name for each in inspect(model).tables):
                    changes.note(state.session, name, None)

    def _after_commit(self, session: Session) -> None:
        if _CHANGED in session.info and not session.in_nested_transaction():
            session.info[_COMMITTED] = True

    def _after_end(self, session: Session, transaction: SessionTransaction) -> None:
        if transaction.parent is None and (names := session.info.pop(_CHANGED, None)):  # noqa: SIM102
            if session.info.pop(_COMMITTED, False):
                try:
                    self._bootstrap.object_manager().get(Passes).after_save(names)
                except Exception as error:  # The save stands, and its ids are in the log.
                    self._reports.report(error, "while updating indexes after a save")


def _note(session: Session, name: str, ids: list[Any]) -> None:
    if known := [each for each in ids if each is not None]:
        note_saved(session, name, known)


def _replaced(session: Session, instance: Any, attribute: str) -> list[object]:
    """Return the stored value of an attribute that was set without having been loaded."""
    state = inspect(instance)
    history = state.attrs[attribute].history
    if not history.added or history.deleted:
        return []
    same_row = (
        c == value for c, value in zip(state.mapper.primary_key, state.identity, strict=True)
    )
    query = select(state.mapper.columns[attribute]).where(*same_row)
    return list(session.connection().scalars(query))
