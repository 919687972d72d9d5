"""`forecourt cron`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from datetime import datetime
from typing import get_args

import click

from forecourt import Bootstrap, Command
from forecourt_cron.application import Cron
from forecourt_cron.crontab import AREA, Crontab
from forecourt_cron.history import Status, took
from forecourt_cron.scheduler import Scheduler


@dataclass
class _Listing(Command):
    area = AREA
    scheduler: Scheduler
    crontab: Crontab

    def _time(self, moment: datetime | None) -> str:
        return f"{moment.astimezone(self.crontab.zone):%Y-%m-%d %H:%M %Z}" if moment else "never"


class ListJobs(_Listing):
    """Show each job, with its last and its next run."""

    def execute(self) -> None:
        rows: list[tuple[str, ...]] = []
        for name, job in self.scheduler.jobs.items():
            runs = self.scheduler.history(name, limit=1)
            last = f"{self._time(runs[0].scheduled_at)} {runs[0].status}" if runs else "never"
            upcoming = self._time(self.scheduler.next_run(name))
            rows.append((name, job.schedule, job.group, last, upcoming))
        heads = ("Job", "Schedule", "Group", "Last run", "Next run")
        self.print_table(
            heads, rows, "There are no jobs. Declare one in a module's etc/crontab.toml."
        )


class ShowHistory(_Listing):
    """Show runs, the newest first."""

    @click.option("--job", help="Only this job's.")
    @click.option("--status", type=click.Choice(get_args(Status)), help="Only with this status.")
    @click.option("--limit", type=click.IntRange(1, 1_000_000), default=50, show_default=True)
    def execute(self, job: str | None, status: str | None, limit: int) -> None:
        if job is not None and not self.scheduler.count(job):
            _check_name(self.crontab, job)
        rows: list[tuple[str, ...]] = [
            (self._time(run.scheduled_at), run.job, run.status, took(run), run.host, run.message)
            for run in self.scheduler.history(job, status, limit)
        ]
        self.print_table(("Due", "Job", "Status", "Took", "Host", "Message"), rows, "No such runs.")


@dataclass
class RunJob(Command):
    """Run JOB now. Exits with 1 if it fails, and with 75 if it is running already."""

    area = AREA
    scheduler: Scheduler
    crontab: Crontab

    @click.argument("job")
    def execute(self, job: str) -> int:
        _check_name(self.crontab, job)
        run = self.scheduler.run(job)
        if run is None:
            click.echo(f"{job}: not started, as it is running already.", err=True)
            return os.EX_TEMPFAIL
        failed = run.status == "error"
        click.echo(f"{job}: {run.status} after {took(run)}. {run.message}".strip(), err=failed)
        return int(failed)


@dataclass
class TickOnce(Command):
    """Run the jobs that are due, as pub/cron.py does."""

    bootstrap: Bootstrap

    @click.option("--group", help="Only the jobs of this group.")
    def execute(self, group: str | None) -> int:
        return self.bootstrap.run(Cron, group=group)


def _check_name(crontab: Crontab, job: str) -> None:
    try:
        crontab.job(job)
    except LookupError as error:
        raise click.ClickException(str(error)) from None
