"""The Cron application."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, field

from forecourt import Event, Events
from forecourt_cron.crontab import AREA, Crontab
from forecourt_db import DatabaseUnavailable


@dataclass
class Tick(Event):
    """A cron tick, of one `group` or of all. A name added to `failed` makes its exit status 1."""

    name = "default"
    group: str | None = None
    failed: list[str] = field(default_factory=list)


class Cron:
    """One tick: `bootstrap.run(Cron)`, or `bootstrap.run(Cron, group="mail")`."""

    area = AREA
    stops_for_maintenance = True

    def __init__(self, events: Events, crontab: Crontab, group: str | None = None) -> None:
        self._events = events
        self._crontab = crontab
        self._group = group

    def launch(self) -> int:
        """Dispatch `default`. Return 1 if a job failed, and 2 if there is no such group."""
        try:
            self._crontab.in_group(self._group)
        except LookupError as error:
            print(error, file=sys.stderr)
            return 2
        return 1 if self._events.dispatch(Tick(self._group)).failed else 0

    def catch_exception(self, error: Exception) -> int | None:
        """Return 75 for a database that is busy or away: that is logged, and may be over soon."""
        return os.EX_TEMPFAIL if isinstance(error, DatabaseUnavailable) else None
