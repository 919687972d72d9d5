"""When a job is due."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

from cronsim import CronSim, CronSimError

MINUTE = timedelta(minutes=1)
_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}


class Clock:
    """The scheduler's time. A test replaces it to tick at any moment."""

    def now(self) -> datetime:
        """Return the present moment, with a time zone."""
        return datetime.now(UTC)


@dataclass(frozen=True)
class Schedule:
    """A cron expression, read in a time zone. Every moment that it returns is in UTC."""

    expression: str
    zone: tzinfo

    @classmethod
    def parse(cls, text: str, zone: tzinfo) -> Schedule:
        """Raises a ValueError that says what is wrong with `text`."""
        expression = _NICKNAMES.get(text.strip().lower(), text)
        # cronsim would take a sixth field for seconds, which a tick a minute cannot honour.
        if len(expression.split()) != 5:
            raise ValueError("it does not have five fields")
        try:
            CronSim(expression, datetime.now(UTC))
        except CronSimError as error:
            raise ValueError(str(error).lower()) from None
        return cls(expression, zone)

    def after(self, moment: datetime) -> datetime | None:
        """Return the first time that is due after `moment`, or None if there will be none."""
        for due in CronSim(self.expression, moment.astimezone(self.zone)):
            # In the hour that autumn repeats, cronsim may answer with a time in its first round.
            if due.astimezone(UTC) > moment:
                return due.astimezone(UTC)
        return None

    def latest(self, start: datetime, end: datetime) -> datetime | None:
        """Return the last time that is due after `start`, up to and including `end`."""
        found = None
        while (due := self.after(found or start)) and due <= end:
            found = due
        return found
