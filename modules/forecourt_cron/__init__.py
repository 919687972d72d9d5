"""The `crontab` area: jobs that run on a schedule, once, on any number of machines."""

from forecourt_cron.application import Cron, Tick
from forecourt_cron.crontab import Job
from forecourt_cron.history import Run
from forecourt_cron.schedule import Clock
from forecourt_cron.scheduler import Scheduler
from forecourt_cron.watchdog import JobStopped

__all__ = ["Clock", "Cron", "Job", "JobStopped", "Run", "Scheduler", "Tick"]
