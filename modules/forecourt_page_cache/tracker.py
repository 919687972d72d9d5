"""Notes what a request reads on the way to its response."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from forecourt import Lazy, Scope, ScopeError
from forecourt_page_cache.entries import EVERYTHING
from forecourt_page_cache.shelf import Shelf
from forecourt_store import StoreUnavailable

READING = "forecourt.page_cache.reading"
_MOST_TAGS = 300


@dataclass
class Reading:
    """One request's notes. `since` is the store's mark from before it read anything."""

    since: int | None = None
    tags: set[str] = field(default_factory=lambda: {EVERYTHING})
    deadline: float = math.inf
    refusal: str = ""


class RecordTracker:
    """Is told of each read, by the database and by `CacheTags`. Replace it with a preference."""

    def __init__(self, scope: Lazy[Scope], shelf: Shelf) -> None:
        self._scope = scope
        self._shelf = shelf

    def is_tracking(self) -> bool:
        """Say whether the response of the current request could be stored."""
        return self._reading() is not None

    def note(self, tags: Iterable[str], wider: str | None = None) -> None:
        """Make the page depend on `tags`. `wider` is one tag that is dropped with any of them."""
        reading = self._reading()
        if reading is not None and wider not in reading.tags:
            is_full = len(reading.tags) > _MOST_TAGS
            reading.tags.update([wider] if wider and is_full else tags)

    def note_deadline(self, timestamp: float) -> None:
        """Keep the page until then at most."""
        if reading := self._reading():
            reading.deadline = min(reading.deadline, timestamp)

    def refuse(self, reason: str) -> None:
        """Keep the page out of the cache. `reason` is a word, which Cache-Status shows."""
        if reading := self._reading():
            reading.refusal = reason

    def _reading(self) -> Reading | None:
        try:
            scope = self._scope()
        except ScopeError:
            return None
        while scope.request is None and scope.outer is not None:
            scope = scope.outer
        if scope.request is None:
            return None
        environ = scope.request.environ
        if READING not in environ:
            # Outer middleware is reading, and the page may well show what that loads.
            environ[READING] = None
            if scope.request.method == "GET" and scope.manager.area == "frontend":
                environ[READING] = Reading()
                with contextlib.suppress(StoreUnavailable):
                    environ[READING].since = self._shelf.mark()
        reading: Reading | None = environ[READING]
        return reading
