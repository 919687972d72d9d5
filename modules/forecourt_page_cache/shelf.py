"""Finds and keeps pages in their partition of the store."""

from __future__ import annotations

from collections.abc import Collection

import msgspec

from forecourt import Request
from forecourt_page_cache.entries import (
    EVERYTHING,
    Entry,
    Variants,
    decode,
    encode,
)
from forecourt_store import Store

PARTITION = "pages"


class Shelf:
    """Finds and keeps entries, with a copy for each value of the headers that Vary names."""

    def __init__(self, store: Store) -> None:
        self._store = store.partition(PARTITION)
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
