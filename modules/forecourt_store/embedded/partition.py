"""One partition in one SQLite file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from sqlite3 import Connection
from time import time

from forecourt_store.backend import BATCH, SLOTS, When, not_a_counter, weight
from forecourt_store.embedded.connections import Connections

_COUNTER = re.compile(rb"0|-?[1-9][0-9]{0,17}")
_REMOVE = "DELETE FROM entries WHERE id IN ({})"
_EXPIRED = _REMOVE.format("SELECT id FROM entries WHERE expires <= ? LIMIT 8")
_NEAREST = _REMOVE.format("SELECT id FROM entries ORDER BY expires LIMIT 1")
_WITH_TAG = _REMOVE.format("SELECT entry FROM tags WHERE tag = ? LIMIT ?")
_TAGGED = _REMOVE.format("SELECT DISTINCT entry FROM tags LIMIT ?")
_ANY = _REMOVE.format("SELECT id FROM entries LIMIT ?")
_LIVE = "SELECT {} FROM entries WHERE key = ? AND expires > ?"
_VALUE, _EXPIRY = _LIVE.format("value"), _LIVE.format("expires")


class FilePartition:
    def __init__(self, connections: Connections, max_size: int) -> None:
        self._connections = connections
        self._max_size = max_size

    def get(self, key: bytes) -> bytes | None:
        row = self._connections.row(_VALUE, key, time())
        return row[0] if row else None

    def expires_in(self, key: bytes) -> float | None:
        now = time()
        row = self._connections.row(_EXPIRY, key, now)
        return row[0] - now if row else None

    def put(
        self,
        key: bytes,
        value: bytes,
        ttl: float,
        tags: Sequence[int],
        since: int | None,
        when: When,
    ) -> bool:
        with self._connections.writing() as db:
            if when != "always" and _is_live(db, key) != (when == "present"):
                return False
            if since is not None and _changed_since(db, tags, since):
                return False
            self._insert(db, key, value, time() + ttl, tags)
            return True

    def touch(self, key: bytes, ttl: float) -> bool:
        with self._connections.writing() as db:
            update = "UPDATE entries SET expires = ? WHERE key = ? AND expires > ?"
            return db.execute(update, (time() + ttl, key, time())).rowcount > 0

    def increment(self, key: bytes, by: int, ttl: float) -> int:
        with self._connections.writing() as db:
            row = db.execute(_LIVE.format("id, value"), (key, time())).fetchone()
            if row is None:
                self._insert(db, key, b"%d" % by, time() + ttl, ())
                return by
            if not _COUNTER.fullmatch(row[1]):
                raise not_a_counter(key)
            count = int(row[1]) + by
            db.execute("UPDATE entries SET value = ? WHERE id = ?", (b"%d" % count, row[0]))
            return count

    def delete(self, key: bytes) -> bool:
        with self._connections.writing() as db:
            was_live = _is_live(db, key)
            db.execute("DELETE FROM entries WHERE key = ?", (key,))
            return was_live

    def mark(self) -> int:
        return int(self._connections.row("SELECT clock FROM state")[0])

    def invalidate(self, tags: Sequence[int]) -> None:
        left = list(tags)
        while left:
            with self._connections.writing() as db:
                db.execute("UPDATE state SET clock = clock + 1")
                room = BATCH
                while left and room:
                    db.execute(
                        "REPLACE INTO invalidations SELECT ?, clock FROM state", (left[-1] % SLOTS,)
                    )
                    if room := room - db.execute(_WITH_TAG, (left[-1], room)).rowcount:
                        left.pop()

    def clear(self, *, only_tagged: bool) -> None:
        removed = BATCH
        while removed == BATCH:
            with self._connections.writing() as db:
                db.execute("UPDATE state SET clock = clock + 1, cleared = clock + 1")
                removed = db.execute(_TAGGED if only_tagged else _ANY, (BATCH,)).rowcount

    def usage(self) -> tuple[int, int]:
        entries, size = self._connections.row("SELECT entries, size FROM state")
        return entries, size

    def close(self) -> None:
        self._connections.close()

    def _insert(
        self, db: Connection, key: bytes, value: bytes, expires: float, tags: Sequence[int]
    ) -> None:
        size = weight(key, value, tags)
        db.execute("DELETE FROM entries WHERE key = ?", (key,))
        db.execute(_EXPIRED, (time(),))
        while db.execute("SELECT size FROM state").fetchone()[0] + size > self._max_size:
            if not db.execute(_NEAREST).rowcount:
                break
        entry = db.execute(
            "INSERT INTO entries VALUES (NULL, ?, ?, ?, ?)", (key, expires, size, value)
        ).lastrowid
        db.executemany("INSERT INTO tags VALUES (?, ?)", [(tag, entry) for tag in tags])


def _is_live(db: Connection, key: bytes) -> bool:
    return db.execute(_EXPIRY, (key, time())).fetchone() is not None


def _changed_since(db: Connection, tags: Sequence[int], since: int) -> bool:
    clock, cleared = db.execute("SELECT clock, cleared FROM state").fetchone()
    if not cleared <= since <= clock:
        return True
    query = "SELECT 1 FROM invalidations WHERE slot = ? AND clock > ?"
    return since < clock and any(db.execute(query, (t % SLOTS, since)).fetchone() for t in tags)
