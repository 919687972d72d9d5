"""`forecourt cron work`: the system's cron, for where there is none."""

from __future__ import annotations

import signal
import subprocess
import sys
import time

import click

from forecourt import Command, Project
from forecourt_cron.crontab import AREA, Crontab
from forecourt_cron.schedule import Clock

_POLL_SECONDS = 0.2


class Work(Command):
    """Tick now and every minute, until stopped. For containers.

    Each group ticks in a new process, so a slow job or a crash holds up no other group. SIGTERM
    or Ctrl-C waits for the running ticks; a second one stops their jobs.
    """

    area = AREA
    needs_install = False

    def __init__(self, project: Project, crontab: Crontab, clock: Clock) -> None:
        self._root = project.root
        self._crontab = crontab
        self._clock = clock
        self._ticks: list[subprocess.Popen[bytes]] = []
        self._stopping = False

    @click.option("--group", "groups", multiple=True, help="Only this group. May be repeated.")
    def execute(self, groups: tuple[str, ...]) -> None:
        try:
            for group in groups:
                self._crontab.in_group(group)
        except LookupError as error:
            raise click.ClickException(str(error)) from None
        groups = groups or tuple(self._crontab.groups)
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._stop)
        click.echo(f"Ticking every minute for: {', '.join(groups)}.")
        last = None
        while self._ticks or not self._stopping:
            minute = self._clock.now().replace(second=0, microsecond=0)
            if minute != last and not self._stopping:
                last = minute
                self._ticks += [self._tick(group) for group in groups]
            time.sleep(_POLL_SECONDS)
            self._ticks = [tick for tick in self._ticks if tick.poll() is None]

    def _tick(self, group: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", "forecourt", "--root", str(self._root), "cron", "tick"]
        # In a process group of its own, a tick does not get the terminal's Ctrl-C.
        return subprocess.Popen(
            [*command, f"--group={group}"], stdin=subprocess.DEVNULL, process_group=0
        )

    def _stop(self, number: int, frame: object) -> None:
        for tick in self._ticks if self._stopping else ():
            tick.terminate()
        self._stopping = True
