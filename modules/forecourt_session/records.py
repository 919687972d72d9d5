"""An area's sessions as the store holds them."""

from __future__ import annotations

import hashlib
import json
import re
import secrets
from dataclasses import dataclass
from time import time
from typing import Any

from werkzeug.exceptions import RequestEntityTooLarge

from forecourt import Area
from forecourt_session.options import Options
from forecourt_store import Store

_ID = re.compile(r"[A-Za-z0-9_-]{43}")


def encode(value: Any) -> bytes:
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.encode(errors="surrogatepass")


@dataclass(frozen=True)
class Record:
    id: str
    started: float
    stored: bytes

    def contents(self) -> dict[str, Any]:
        """Return a copy of what the session holds."""
        contents: dict[str, Any] = json.loads(self.stored)["contents"]
        return contents


class Records:
    """The store has only a digest of each id, so a copy of it lets nobody in."""

    def __init__(self, store: Store, area: Area, options: Options) -> None:
        self._store = store.partition("sessions-" + re.sub("[^a-z0-9_]", "-", area.name.lower()))
        self._area = area.name
        self._options = options

    def find(self, session_id: str) -> Record | None:
        stored = self._store.get(self._key(session_id)) if _ID.fullmatch(session_id) else None
        if stored is None:
            return None
        started = json.loads(stored)["started"]
        return Record(session_id, started, stored) if self._ttl(started) > 0 else None

    def create(self, contents: dict[str, Any]) -> Record:
        started = time()
        record = Record(secrets.token_urlsafe(32), started, self.encode(started, contents))
        ttl = min(self._options.idle_timeout, self._options.absolute_timeout)
        self._store.set(self._key(record.id), record.stored, ttl)
        return record

    def update(self, record: Record, contents: dict[str, Any]) -> None:
        """Change a session, unless it has ended meanwhile."""
        if (ttl := self._ttl(record.started)) > 0:
            self._store.replace(self._key(record.id), self.encode(record.started, contents), ttl)

    def keep_alive(self, record: Record) -> None:
        key, ttl = self._key(record.id), self._ttl(record.started)
        # Most requests are spared the write, at the cost of a hundredth of the idle time-out.
        if ttl - (self._store.expires_in(key) or 0) > self._options.idle_timeout / 100:
            self._store.touch(key, ttl)

    def delete(self, record: Record) -> None:
        self._store.delete(self._key(record.id))

    def encode(self, started: float, contents: dict[str, Any]) -> bytes:
        stored = encode({"started": started, "contents": contents})
        if len(stored) > self._options.max_size:
            limit = self._options.max_size
            raise RequestEntityTooLarge(f"That is too much to keep: a session holds {limit} bytes.")
        return stored

    def _ttl(self, started: float) -> float:
        return min(self._options.idle_timeout, started + self._options.absolute_timeout - time())

    def _key(self, session_id: str) -> str:
        return hashlib.sha256(f"{self._area} {session_id}".encode()).hexdigest()
