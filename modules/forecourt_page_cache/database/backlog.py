"""Finishes the invalidations of writers that were killed, or that could not reach the store."""

from __future__ import annotations

import threading
from collections.abc import Collection
from time import monotonic

from sqlalchemy import Engine, delete, select
from sqlalchemy.orm import Session

from forecourt import Lazy, Scope
from forecourt_db import DatabaseUnavailable
from forecourt_page_cache.backlog import Backlog
from forecourt_page_cache.cache import PageCache
from forecourt_page_cache.database.changes import Changes
from forecourt_page_cache.entries import EVERYTHING
from forecourt_page_cache.models import BacklogRow

TRUSTED_SECONDS = 0.2
"""How long a worker answers from the cache after it has seen the backlog empty."""
_RETRY_SECONDS = 1.0
_MOST_ROWS = 100
_MOST_REMOVED = 10_000


class DurableBacklog(Backlog):
    """A write commits its tags as a row with it, and removes that once the store has them."""

    def __init__(
        self, cache: PageCache, scope: Lazy[Scope], engine: Engine, session: Lazy[Session]
    ) -> None:
        super().__init__(cache, scope)
        self._engine = engine
        self._session = session
        self._trusted_until = 0.0
        self._is_failing = False
        self._done: set[str] = set()
        self._settling = threading.Lock()

    def add(self, tags: Collection[str]) -> None:
        if self._scope().committed:
            with self._engine.begin() as connection:
                Changes.of(connection).tags.update(tags)
        else:
            Changes.of(self._session().connection()).tags.update(tags)

    def is_settled(self) -> bool:
        return monotonic() < self._trusted_until

    def settle(self) -> None:
        # While the database is away nobody can edit, so the cached pages are still right.
        if not self._settling.acquire(not self._is_failing):
            return
        try:
            if not self.is_settled():
                started = monotonic()
                self._carry_out()
                self._is_failing, self._trusted_until = False, started + TRUSTED_SECONDS
        except DatabaseUnavailable:
            self._is_failing, self._trusted_until = True, monotonic() + _RETRY_SECONDS
        finally:
            self._settling.release()

    def start_afresh(self) -> None:
        session = self._session()
        ids = session.scalars(select(BacklogRow.id).limit(_MOST_REMOVED)).all()
        super().start_afresh()
        session.execute(delete(BacklogRow).where(BacklogRow.id.in_(ids)))

    def _carry_out(self) -> None:
        with self._engine.connect() as connection:
            connection.execution_options(track_for_cache=False)
            ids = set(connection.scalars(select(BacklogRow.id)))
            new, left_behind = ids - self._done, list(ids & self._done)[:_MOST_REMOVED]
            if len(new) > _MOST_ROWS:
                self._cache.drop([EVERYTHING])
            elif new:
                lists = connection.scalars(select(BacklogRow.tags).where(BacklogRow.id.in_(new)))
                if tags := {tag for each in lists for tag in each}:
                    self._cache.drop(tags)
            self._done = ids
            # A row that is new is usually a live writer's, which is about to remove it itself.
            if left_behind:
                connection.execute(delete(BacklogRow).where(BacklogRow.id.in_(left_behind)))
                connection.commit()
