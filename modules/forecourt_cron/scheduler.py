"""The jobs and their history, for commands, screens and other modules."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import UTC, datetime

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from forecourt import Bootstrap
from forecourt_cron.crontab import AREA, Crontab, Job
from forecourt_cron.history import Run, matching, rows, run_of
from forecourt_cron.models import RunRow
from forecourt_cron.runner import Runner
from forecourt_cron.schedule import Clock


class Scheduler:
    """Inject it in any area. A name that is no job's raises a LookupError."""

    def __init__(self, bootstrap: Bootstrap, session: Session, clock: Clock) -> None:
        self._objects = bootstrap.object_manager(AREA)
        self._crontab = self._objects.get(Crontab)
        self._session = session
        self._clock = clock

    @property
    def jobs(self) -> Mapping[str, Job]:
        """The declared jobs, in their order."""
        return self._crontab.jobs

    def next_run(self, name: str) -> datetime | None:
        """Return when a job is next due, or None if it never is."""
        schedule = self._crontab.schedules[self._crontab.job(name).name]
        return schedule.after(self._clock.now().astimezone(UTC))

    def history(
        self, job: str | None = None, status: str | None = None, limit: int = 50, offset: int = 0
    ) -> list[Run]:
        """Return runs, the newest first."""
        query = select(RunRow).where(*matching(job, status)).order_by(RunRow.id.desc())
        fresh = query.limit(limit).offset(offset).execution_options(populate_existing=True)
        return [run_of(row) for row in self._session.scalars(fresh)]

    def count(self, job: str | None = None, status: str | None = None) -> int:
        """Return how many runs the history has."""
        query = select(func.count(RunRow.id)).where(*matching(job, status))
        return self._session.scalar(query) or 0

    def queue(self, name: str) -> None:
        """Have the next tick run a job. This is part of the caller's transaction."""
        if not rows(self._session, self._crontab.job(name).name, "pending"):
            self._session.add(RunRow(job=name, status="pending", scheduled_at=self._clock.now()))

    def run(self, name: str) -> Run | None:
        """Run a job now, in a scope of its own. Return None if it is running already."""
        job = self._crontab.job(name)
        with self._objects.scope():
            return self._objects.get(Runner).run(job, on_demand=True)
