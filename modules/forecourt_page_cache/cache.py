"""Says how full the cache is, and drops pages from it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from forecourt import ErrorReports, Event, Events
from forecourt_page_cache.entries import (
    EVERYTHING,
    OVERFLOW,
    surrogate_key,
)
from forecourt_page_cache.shelf import PARTITION
from forecourt_store import Store, Usage


@dataclass
class PageCacheInvalidated(Event):
    """Pages were dropped. `keys` are the surrogate keys to purge from a CDN."""

    name = "page_cache_invalidated"
    keys: frozenset[str]


class PageCache:
    """What all workers have cached. Each method raises StoreUnavailable if the store is away."""

    def __init__(self, store: Store, events: Events, reports: ErrorReports) -> None:
        self._store = store.partition(PARTITION)
        self._events = events
        self._reports = reports

    def status(self) -> Usage:
        """Say how many entries there are, their size, and the bound on it."""
        return self._store.usage()

    def clear(self) -> None:
        """Drop every page now."""
        self._store.clear()
        self._announce([EVERYTHING])

    def drop(self, tags: Collection[str]) -> None:
        """Drop the pages that have one of `tags` now. `CacheTags` waits for the commit."""
        self._store.invalidate(tags)
        self._announce(tags)

    def _announce(self, tags: Collection[str]) -> None:
        if self._events.is_observed(PageCacheInvalidated.name):
            keys = frozenset({OVERFLOW, *map(surrogate_key, tags)})
            try:
                self._events.dispatch(PageCacheInvalidated(keys))
            except Exception as error:  # The edit is committed, and must not look as if it failed.
                self._reports.report(error, "while announcing dropped pages")
