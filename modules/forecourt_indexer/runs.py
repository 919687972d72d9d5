"""One run of one indexer, under its lease."""

from __future__ import annotations

import contextlib
import logging
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from time import monotonic

from sqlalchemy.orm import Session

from forecourt import Config, ErrorReports, ObjectManager
from forecourt_db import Leases
from forecourt_indexer import changes
from forecourt_indexer.declared import Catalog, Declared
from forecourt_indexer.index import IndexResult, Progress
from forecourt_indexer.models import StateRow

_PATIENCE_SECONDS = 2.0
_MAX_MESSAGE = 2000


@dataclass
class Runs:
    """Always take this from the global object manager, whose scopes it opens."""

    catalog: Catalog
    objects: ObjectManager
    leases: Leases
    config: Config
    reports: ErrorReports
    log: logging.Logger

    def rebuild(self, indexer: Declared, progress: Progress) -> IndexResult:
        def work() -> str:
            with self.session() as session:
                _state(session, indexer).status = "running"
                if not changes.backlog(session, indexer.name)[1]:
                    changes.note(session, indexer.name, None)  # Stale, should this not finish.
            with self.session() as session:
                # First, so that whatever is committed from here on stays in the log.
                changes.clear(session, indexer.name)
                indexer.index().rebuild(progress)
                self._done(session, indexer, None).built_at = datetime.now(UTC)
            return "Rebuilt."

        return self._run(indexer, work, _PATIENCE_SECONDS)

    def update(
        self, indexer: Declared, ids: Sequence[changes.Id] = (), wait: float = _PATIENCE_SECONDS
    ) -> IndexResult:
        """Work off as much as the log has now, with `ids` added to it."""

        def work() -> str:
            batch, done = self.config["indexer.batch"], 0
            with self.session() as session:
                changes.note(session, indexer.name, ids)
                logged = changes.backlog(session, indexer.name)[0]
            for _ in range(math.ceil(logged / batch)):
                with self.session() as session:
                    if taken := changes.take(session, indexer.name, batch):
                        indexer.index().update(taken)
                        self._done(session, indexer, taken)
                done += len(taken)
            return f"Updated {done} record{'' if done == 1 else 's'}."

        return self._run(indexer, work, wait)

    def is_stale(self, indexer: Declared) -> bool:
        with self.session() as session:
            return not self.was_built(indexer) or changes.backlog(session, indexer.name)[1]

    def was_built(self, indexer: Declared) -> bool:
        with self.session() as session:
            row = session.get(StateRow, indexer.name)
            return row is not None and row.built_at is not None

    def is_behind(self, indexer: Declared) -> bool:
        with self.session() as session:
            return changes.backlog(session, indexer.name)[0] > 0

    def recover(self, indexer: Declared) -> None:
        """Record the failure of a rebuild whose process has died."""
        if self._is_marked_running(indexer):
            with self.leases.take(f"indexer {indexer.name}") as is_free:
                if is_free:
                    self._bury(indexer)

    @contextlib.contextmanager
    def session(self) -> Iterator[Session]:
        with self.objects.scope():
            yield self.objects.get(Session)

    def _run(self, indexer: Declared, work: Callable[[], str], wait: float) -> IndexResult:
        with self.leases.take(f"indexer {indexer.name}", wait) as is_free:
            if not is_free:
                return IndexResult(indexer.name, "skipped", "Another process is running it.")
            self._bury(indexer)
            start = monotonic()
            try:
                return IndexResult(indexer.name, "success", work(), monotonic() - start)
            except BaseException as error:  # Ctrl-C and a job's time-out are recorded too.
                report = self.reports.report(error, f"in the indexer {indexer.name}")
                cause = "".join(c if c.isprintable() else " " for c in str(error)[:_MAX_MESSAGE])
                message = f"{type(error).__name__}: {cause} (report {report})"
                self._fail(indexer, message)
                if not isinstance(error, Exception):
                    raise
                return IndexResult(indexer.name, "error", message, monotonic() - start)

    def _done(self, session: Session, indexer: Declared, ids: list[changes.Id] | None) -> StateRow:
        for dependent in self.catalog.dependents(indexer.name):
            changes.note(session, dependent, ids)
        row = _state(session, indexer)
        row.status = "idle"
        return row

    def _is_marked_running(self, indexer: Declared) -> bool:
        with self.session() as session:
            row = session.get(StateRow, indexer.name)
            return row is not None and row.status == "running"

    def _bury(self, indexer: Declared) -> None:
        if self._is_marked_running(indexer):
            message = "Its process ended, or lost the database, before the rebuild finished."
            self.log.error("The indexer %s failed. %s", indexer.name, message)
            self._fail(indexer, message)

    def _fail(self, indexer: Declared, message: str) -> None:
        with self.session() as session:
            row = _state(session, indexer)
            row.status, row.failed_at, row.error = "error", datetime.now(UTC), message


def _state(session: Session, indexer: Declared) -> StateRow:
    row = session.get(StateRow, indexer.name) or StateRow(name=indexer.name, status="idle")
    session.add(row)
    return row
