"""The record of runs."""

from __future__ import annotations

from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import ColumnElement, delete, func, or_, select
from sqlalchemy.orm import Session

from forecourt_cron.models import RunRow

Status = Literal["pending", "running", "success", "error", "missed"]


@dataclass(frozen=True)
class Run:
    """One entry of the history. Times are in UTC; `host` names the machine and the process."""

    id: int
    job: str
    status: Status
    scheduled_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    host: str
    message: str


def run_of(row: RunRow) -> Run:
    return Run(*(getattr(row, field.name) for field in fields(Run)))


def took(run: Run | RunRow) -> str:
    if run.started_at is None or run.finished_at is None:
        return ""
    return f"{(run.finished_at - run.started_at).total_seconds():.1f} s"


def matching(job: str | None, status: str | None) -> list[ColumnElement[bool]]:
    wanted = ((RunRow.job, job), (RunRow.status, status))
    return [column == value for column, value in wanted if value is not None]


def rows(session: Session, job: str | None, status: Status) -> list[RunRow]:
    """Return the runs that have a status, the oldest first."""
    query = select(RunRow).where(*matching(job, status)).order_by(RunRow.scheduled_at, RunRow.id)
    return list(session.scalars(query))


def prune(session: Session, now: datetime, runs: int, days: int) -> None:
    """Keep the last `runs` finished runs of each job and status, if they are within `days`."""
    place = func.row_number().over(
        partition_by=(RunRow.status, RunRow.job), order_by=RunRow.id.desc()
    )
    ranked = (
        select(RunRow.id, RunRow.scheduled_at, place.label("place"))
        .where(RunRow.status.in_(("success", "error", "missed")))
        .subquery()
    )
    spare = or_(ranked.c.place > runs, ranked.c.scheduled_at < now - timedelta(days=days))
    session.execute(
        delete(RunRow).where(RunRow.id.in_(select(ranked.c.id).where(spare))),
        execution_options={"synchronize_session": False},
    )
