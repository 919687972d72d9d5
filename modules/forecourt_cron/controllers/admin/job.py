"""The admin's screens for jobs and their history."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sqlalchemy import select
from werkzeug.exceptions import NotFound

from forecourt import Action, Redirect
from forecourt_admin import Admin, Button, Column, ListPage
from forecourt_cron import Job, Scheduler
from forecourt_cron.history import took
from forecourt_cron.models import RunRow

_TONES = {"pending": "", "running": "", "success": "good", "error": "bad", "missed": "warn"}


@dataclass
class _JobAction(Action):
    access = "admin.cron"

    admin: Admin
    scheduler: Scheduler


class Index(_JobAction):
    def execute(self) -> ListPage:
        columns = [
            Column("name", "Job", search=True),
            Column("schedule", sort=False, kind="code"),
            Column("group", search=True),
            Column("status", "Latest run", kind="badge", tones=_TONES),
            Column("next", "Next run"),
        ]
        return ListPage(
            "Scheduled jobs",
            [self._row(job) for job in self.scheduler.jobs.values()],
            columns,
            key="name",
            row_buttons=[Button("Run soon", Queue)],
            tabs=_TABS,
            empty="No module declares a job.",
        )

    def _row(self, job: Job) -> dict[str, Any]:
        latest = self.scheduler.history(job.name, limit=1)
        status = latest[0].status if latest else None
        return {**vars(job), "status": status, "next": self.scheduler.next_run(job.name)}


class History(_JobAction):
    def execute(self) -> ListPage:
        columns = [
            Column("job", search=True),
            Column("status", kind="badge", tones=_TONES, choices=list(_TONES)),
            Column("scheduled_at", "Due"),
            Column("took", value=took, kind="number"),
            Column("host", search=True),
            Column("message", search=True, sort=False, kind="note"),
        ]
        empty = "No job has run yet. Have the system's cron run pub/cron.py every minute."
        return ListPage(
            "Scheduled jobs", select(RunRow), columns, sort="-scheduled_at", tabs=_TABS, empty=empty
        )


class Queue(_JobAction):
    methods = ("POST",)

    def execute(self, ids: list[str]) -> Redirect:
        for name in ids:
            if name not in self.scheduler.jobs:
                raise NotFound(f"There is no job {name}.")
            self.scheduler.queue(name)
        return self.admin.done([f"Queued the job {name} for the next tick." for name in ids], Index)


_TABS = (Button("Jobs", Index), Button("History", History))
