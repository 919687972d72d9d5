"""The cached pages, in their partition of the store."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import msgspec

from forecourt import ErrorReports, Event, Events, Request
from forecourt_page_cache.entries import (
    EVERYTHING,
    OVERFLOW,
    Entry,
    Variants,
    decode,
    encode,
    surrogate_key,
)
from forecourt_store import Store, Usage


@dataclass
class PageCacheInvalidated(Event):
    """Pages were dropped. `keys` are the surrogate keys to purge from a CDN."""

    name = "page_cache_invalidated"
    keys: frozenset[str]


class PageCache:
    """What all workers have cached. Each method raises StoreUnavailable if the store is away."""

    def __init__(self, store: Store, events: Events, reports: ErrorReports) -> None:
        self._store = store.partition("pages")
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


class Shelf:
    """Finds and keeps entries, with a copy for each value of the headers that Vary names."""

    def __init__(self, store: Store) -> None:
        self._store = store.partition("pages")
        self.mark = self._store.mark

    def find(self, key: str, request: Request) -> Entry | None:
        found = self._read(key)
        if isinstance(found, Variants):
            found = self._read(found.key(key, request))
        return found if isinstance(found, Entry) else None

    def keep(
        self,
        key: str,
        request: Request,
        entry: Entry,
        vary: Collection[str],
        lifetime: float,
        tags: Collection[str],
        since: int,
    ) -> bool:
        """Return False, and keep nothing, if one of `tags` was dropped after the mark `since`."""
        if vary:
            variants = Variants(sorted(vary))
            self._store.set(key, encode(variants), lifetime, tags=[EVERYTHING])
            key = variants.key(key, request)
        return self._store.set(key, encode(entry), lifetime, tags=tags, since=since)

    def _read(self, key: str) -> Entry | Variants | None:
        data = self._store.get(key)
        try:
            found: Entry | Variants | None = None if data is None else decode(data)
        except msgspec.DecodeError:  # written by another release, and replaced by the next render
            return None
        return found
