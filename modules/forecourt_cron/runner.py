"""Runs jobs."""

from __future__ import annotations

import logging
from dataclasses import dataclass

from forecourt import ErrorReports, ObjectManager
from forecourt_cron.application import Tick
from forecourt_cron.crontab import Crontab, Job
from forecourt_cron.history import Run
from forecourt_cron.planner import Planner
from forecourt_cron.watchdog import Terminated, watched

_MAX_MESSAGE = 2000


@dataclass
class Runner:
    """The scheduler's observer of `default`."""

    crontab: Crontab
    planner: Planner
    objects: ObjectManager
    reports: ErrorReports
    log: logging.Logger

    def execute(self, event: Tick) -> None:
        plan = self.planner.plan(self.crontab.in_group(event.group))
        event.failed += plan.dead
        for job in plan.pending:
            run = self.run(job)
            if run and run.status == "error":
                event.failed.append(job.name)

    def run(self, job: Job, *, on_demand: bool = False) -> Run | None:
        """Run a job if this process gets it, and return the record of that."""
        with self.planner.claim(job, on_demand=on_demand) as claim:
            if claim is None:
                return None
            try:
                with self.objects.scope(), watched(job, claim.has_lease, self.log):
                    said = self.crontab.objects[job.name]().execute()
            except BaseException as error:  # A job's sys.exit() is no reason to skip the others.
                report = self.reports.report(error, f"in the job {job.name}")
                message = _storable(f"{type(error).__name__}: {error}")
                run = self.planner.finish(claim.run, "error", f"{message} (report {report})")
                if isinstance(error, KeyboardInterrupt):
                    raise
                if isinstance(error, Terminated):
                    raise SystemExit(1) from None
                return run
            return self.planner.finish(
                claim.run, "success", _storable(said) if isinstance(said, str) else ""
            )


def _storable(text: str) -> str:
    """Return one line that both databases take, and that a terminal shows as it is."""
    line = " ".join(text[:_MAX_MESSAGE].split())
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
