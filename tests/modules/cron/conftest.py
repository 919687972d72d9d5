from datetime import datetime

import pytest

from forecourt_cron import Cron, Scheduler
from support.postgres import db_url, postgres_url  # noqa: F401
from support.processes import spawn  # noqa: F401
from support.server import CHECKOUT

JOBS = """
import os, signal, sys, time
from dataclasses import dataclass
from datetime import datetime
from sqlalchemy import text
from sqlalchemy.orm import Session
from forecourt import Area, Project, Request
from forecourt_cron import Clock

@dataclass
class SetClock(Clock):
    project: Project
    def now(self):
        return datetime.fromisoformat((self.project.root / "now").read_text())

@dataclass
class Count:
    project: Project
    area: Area
    def execute(self):
        with (self.project.root / "ran").open("a") as file:
            file.write(type(self).__name__ + "\\n")
        return self.work()
    def work(self):
        return f"Counted in {self.area.name}."

class Slow(Count):
    def work(self):
        deadline = time.monotonic() + 120
        while not (self.project.root / "go").exists() and time.monotonic() < deadline:
            try:
                time.sleep(0.02)
            except Exception:
                pass

class Deaf(Count):
    def work(self):
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        time.sleep(120)

class Exit(Count):
    def work(self):
        sys.exit(3)

class Crash(Count):
    def work(self):
        os._exit(9)

@dataclass
class Write:
    session: Session
    def execute(self):
        self.session.execute(text("INSERT INTO note VALUES (:a)"), {"a": type(self).__name__})

class Fail(Write):
    def execute(self):
        super().execute()
        raise ValueError("no [bold]stock\\0\\nleft")

@dataclass
class NeedsRequest:
    request: Request
    def execute(self): ...
"""

MIGRATION = """
from alembic import op
revision = "0001"
down_revision = None
def upgrade() -> None:
    op.execute("CREATE TABLE note (text TEXT)")
"""


class Site:
    """A project with the real entry points, whose clock reads a file."""

    def __init__(self, app):
        self.app, self.root = app, app.root

    def set_clock(self, moment):
        if isinstance(moment, str):
            moment = datetime.fromisoformat(f"2030-01-07T{moment}Z")
        (self.root / "now.new").write_text(moment.isoformat())
        (self.root / "now.new").replace(self.root / "now")

    def tick(self, moment=None, **arguments):
        if moment:
            self.set_clock(moment)
        return self.app.bootstrap.run(Cron, **arguments)

    def ran(self):
        file = self.root / "ran"
        return file.read_text().split() if file.exists() else []

    def ask(self, question, cls=Scheduler):
        objects = self.app.bootstrap.object_manager()
        with objects.scope():
            return question(objects.get(cls))

    def history(self, job=None):
        return self.ask(lambda scheduler: scheduler.history(job, limit=10_000))[::-1]

    def statuses(self, job=None):
        return [run.status for run in self.history(job)]


@pytest.fixture
def cron_files():
    def files(jobs, url="", config="", crontab=""):
        for name, job in jobs.items():
            cls, _, schedule = job.partition(" ")
            schedule, _, more = schedule.partition("; ")
            crontab += f'\n[jobs.{name}]\nclass = "acme.jobs:{cls}"\n'
            crontab += f'schedule = "{schedule or "* * * * *"}"\n{more}\n'
        return {
            "app/bootstrap.py": (CHECKOUT / "app/bootstrap.py").read_text(),
            "app/__init__.py": "",
            "pub/cron.py": (CHECKOUT / "pub/cron.py").read_text(),
            "now": "2030-01-07T12:00:01Z",
            "etc/config.toml": f'[db]\nurl = "{url}"\n{config}',
            "etc/di.toml": '[preferences]\n"forecourt_cron:Clock" = "acme.jobs:SetClock"',
            "modules/acme/__init__.py": "",
            "modules/acme/jobs.py": JOBS,
            "modules/acme/migrations/0001_note.py": MIGRATION,
            "modules/acme/etc/module.toml": 'depends = ["forecourt_cron"]',
            "modules/acme/etc/crontab.toml": crontab,
        }

    return files


@pytest.fixture
def site_on(forecourt_app, cron_files):
    """Jobs are given as name="Class schedule; further keys"."""

    def make(url="", config="", crontab="", files=None, configure=None, **jobs):
        files = cron_files(jobs, url, config, crontab) | (files or {})
        return Site(forecourt_app(files=files, configure=configure).install())

    return make


@pytest.fixture
def site(site_on, db_url):  # noqa: F811
    return lambda **options: site_on(db_url, **options)
