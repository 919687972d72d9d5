"""Invalidations on their way to the store. With a database, a subclass makes them durable."""

from __future__ import annotations

import contextlib
from collections.abc import Collection

from forecourt import Lazy, Scope
from forecourt_page_cache.cache import PageCache
from forecourt_page_cache.entries import EVERYTHING
from forecourt_store import StoreUnavailable


class Backlog:
    def __init__(self, cache: PageCache, scope: Lazy[Scope]) -> None:
        self._cache = cache
        self._scope = scope

    def add(self, tags: Collection[str]) -> None:
        """Drop `tags` when the current scope commits."""
        scope, drop = self._scope(), _Drop(self._cache, tags)
        if scope.committed:
            drop.commit()
        else:
            scope.join(drop)

    def is_settled(self) -> bool:
        """Say whether the entries in the store can be believed without a call to `settle`."""
        return True

    def settle(self) -> None:
        """Carry out the invalidations that their writers could not."""

    def start_afresh(self) -> None:
        """Drop every page, after which no earlier invalidation is owed."""
        self._cache.drop([EVERYTHING])


class _Drop:
    def __init__(self, cache: PageCache, tags: Collection[str]) -> None:
        self._cache = cache
        self._tags = tags

    def commit(self) -> None:
        tags, self._tags = self._tags, ()
        with contextlib.suppress(StoreUnavailable):  # The store remembers what it owes.
            if tags:
                self._cache.drop(tags)

    def rollback(self) -> None:
        self._tags = ()
