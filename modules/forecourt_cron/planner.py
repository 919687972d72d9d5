"""Decides which runs there are, and which process gets each."""

from __future__ import annotations

import contextlib
import logging
import os
import socket
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from forecourt import Config
from forecourt_cron.crontab import Crontab, Job
from forecourt_cron.history import Run, prune, rows, run_of
from forecourt_cron.models import PlanRow, RunRow
from forecourt_cron.schedule import MINUTE, Clock
from forecourt_db import DatabaseUnavailable, Leases, Transaction, lock

# A plan further ahead than this comes from a clock that was wrong, and must not stop the job.
_CLOCK_ERROR = timedelta(hours=3)
_RETRIES = 5


@dataclass(frozen=True)
class Plan:
    """The jobs that are pending, the longest waiting first, and those that were found dead."""

    pending: list[Job]
    dead: list[str]


@dataclass(frozen=True)
class Claim:
    run: Run
    has_lease: Callable[[], bool]


@dataclass
class Planner:
    """Every decision is made under one lock, and a job's lease is taken only under that lock.

    So a `running` row whose lease is free belongs to a dead process, and to no other kind.
    """

    crontab: Crontab
    transaction: Transaction
    leases: Leases
    clock: Clock
    config: Config
    log: logging.Logger

    def plan(self, jobs: Sequence[Job]) -> Plan:
        """Record what has become due, what was missed and what has died, and prune the history."""
        with self._deciding() as session:
            now = self._now()
            minute = now.replace(second=0, microsecond=0)
            earliest = minute - timedelta(seconds=self.config["cron.max_delay"])
            dead = []
            for row in rows(session, None, "running"):
                with self.leases.take(f"cron {row.job}") as is_free:
                    if is_free:
                        self._bury(row)
                        dead.append(row.job)
            plans = {row.job: row for row in session.scalars(select(PlanRow))}
            for job in jobs:
                plan = plans.get(job.name) or PlanRow(job=job.name, until=minute - MINUTE)
                session.add(plan)
                session.add_all(self._advance(plan, earliest, minute))
            by_name = {job.name: job for job in jobs}
            pending = {}
            for row in rows(session, None, "pending"):
                if row.scheduled_at < earliest:
                    _miss(row, "No tick started it within cron.max_delay.")
                elif row.job in by_name:
                    pending[row.job] = by_name[row.job]
            prune(session, now, self.config["cron.history_runs"], self.config["cron.history_days"])
        return Plan(list(pending.values()), dead)

    @contextlib.contextmanager
    def claim(self, job: Job, *, on_demand: bool = False) -> Iterator[Claim | None]:
        """Hold a job's pending run, or with `on_demand` a new one. Give None if there is none."""
        with contextlib.ExitStack() as held:
            claim = None
            with self._deciding() as session:
                pending = rows(session, job.name, "pending")
                if on_demand:
                    pending = [RunRow(job=job.name, scheduled_at=self._now())]
                lease = self.leases.take(f"cron {job.name}")
                has_lease = held.enter_context(lease) if pending else None
                running = rows(session, job.name, "running")
                if has_lease:
                    for row in running:
                        self._bury(row)
                    claim = Claim(self._start(session, pending), has_lease)
                elif running:  # If not, the lease is about to be freed, and the run can wait.
                    for row in pending:
                        _miss(row, "The job was still running.")
            yield claim

    def finish(self, run: Run, status: str, message: str) -> Run:
        """Record how a run ended. Giving up would have it taken for dead, so this is patient."""
        for _ in range(_RETRIES):
            with contextlib.suppress(DatabaseUnavailable):
                return self._finish(run, status, message)
            time.sleep(1)
        return self._finish(run, status, message)

    def _finish(self, run: Run, status: str, message: str) -> Run:
        with self._deciding() as session:
            row = session.get(RunRow, run.id) or session.merge(RunRow(**vars(run)))
            row.status, row.message, row.finished_at = status, message, self._now()
            return run_of(row)

    def _advance(self, plan: PlanRow, earliest: datetime, minute: datetime) -> list[RunRow]:
        if plan.until > minute + _CLOCK_ERROR:
            plan.until = minute - MINUTE
        if plan.until >= minute:
            return []
        schedule = self.crontab.schedules[plan.job]
        first = schedule.after(plan.until)
        due = schedule.latest(max(plan.until, earliest - MINUTE), minute)
        plan.until = minute
        added = []
        if first and first <= minute and first != due:
            message = f"No tick came from then until {minute:%Y-%m-%d %H:%M} UTC."
            added.append(RunRow(job=plan.job, status="missed", scheduled_at=first, message=message))
        if due:
            added.append(RunRow(job=plan.job, status="pending", scheduled_at=due))
        return added

    def _start(self, session: Session, pending: list[RunRow]) -> Run:
        *earlier, row = pending
        for overtaken in earlier:
            _miss(overtaken, "A later run was due before this one could start.")
        row.status, row.started_at = "running", self._now()
        row.host = f"{socket.gethostname()}:{os.getpid()}"
        session.add(row)
        session.flush()
        return run_of(row)

    def _bury(self, row: RunRow) -> None:
        row.status, row.finished_at = "error", self._now()
        row.message = "Its process ended, or lost the database, before it finished."
        self.log.error("The job %s on %s failed. %s", row.job, row.host, row.message)

    @contextlib.contextmanager
    def _deciding(self) -> Iterator[Session]:
        with self.transaction.separate() as session:
            lock(session, "forecourt_cron")
            yield session

    def _now(self) -> datetime:
        return self.clock.now().astimezone(UTC)


def _miss(row: RunRow, why: str) -> None:
    row.status, row.message = "missed", why
