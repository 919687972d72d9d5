"""When a date will next change what a request has read, and so how long that may be cached."""

from __future__ import annotations

from datetime import UTC, datetime

from forecourt import Config, Scope


class Horizon:
    """The next moment at which a date changes what this scope has read."""

    def __init__(self, scope: Scope) -> None:
        self.now = datetime.now(UTC)
        self.next: datetime | None = None

    def note(self, *moments: datetime | None) -> None:
        for moment in moments:
            if moment and moment > self.now and (self.next is None or moment < self.next):
                self._move_to(moment)

    def _move_to(self, moment: datetime) -> None:
        self.next = moment


class Lifetime:
    """Says how long shared caches may keep what this request has read."""

    def __init__(self, horizon: Horizon, config: Config) -> None:
        self._horizon = horizon
        self._seconds: int = config["cms.cache_lifetime"]

    def cache_control(self) -> str:
        """A browser always asks again, so that an editor sees a change at once."""
        seconds = self._seconds
        if self._horizon.next is not None:
            seconds = min(seconds, int((self._horizon.next - datetime.now(UTC)).total_seconds()))
        return f"public, max-age=0, s-maxage={seconds}" if seconds > 0 else "no-cache"
