"""Tells the cache of data that it cannot see for itself."""

from __future__ import annotations

from datetime import datetime

from forecourt_page_cache.backlog import Backlog
from forecourt_page_cache.tracker import RecordTracker


class CacheTags:
    """For data from outside the database: tag a page where it reads, invalidate where it writes."""

    def __init__(self, tracker: RecordTracker, backlog: Backlog) -> None:
        self._tracker = tracker
        self._backlog = backlog

    def add(self, *tags: str) -> None:
        """Make the page that is being rendered depend on `tags`."""
        self._tracker.note(_checked(tags))

    def invalidate(self, *tags: str) -> None:
        """Drop the pages that have one of `tags`, when this request, job or command commits."""
        if tags:
            self._backlog.add(_checked(tags))

    def expire_at(self, moment: datetime) -> None:
        """Keep the page that is being rendered until `moment` at most."""
        self._tracker.note_deadline(moment.timestamp())

    def do_not_store(self) -> None:
        """Keep the page that is being rendered out of the cache."""
        self._tracker.refuse("declined")


def _checked(tags: tuple[str, ...]) -> tuple[str, ...]:
    for tag in tags:
        if not isinstance(tag, str) or not tag:
            raise TypeError(f'{tag!r} is not a tag. Pass each as a string, such as "rates:EUR".')
    return tags
