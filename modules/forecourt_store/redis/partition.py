"""One partition in Redis. Each operation is one call of partition.lua, and so is atomic."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

from forecourt_store.backend import BATCH, SLOTS, When, not_a_counter, weight


class ScriptMissing(Exception):
    """The server does not know the script that was called by its digest."""


class Link(Protocol):
    breaks: int
    """Rises whenever the server could not be reached."""

    def call(self, *command: object, is_urgent: bool = False) -> Any: ...

    def close(self) -> None: ...


class RedisPartition:
    def __init__(self, link: Link, name: str, max_size: int) -> None:
        self._link = link
        self._breaks = 0
        self._prefix = f"{name}:"
        self._max_size = max_size
        source = Path(__file__).with_name("partition.lua").read_text()
        self._source = f"local BATCH, SLOTS = {BATCH}, {SLOTS}\n{source}"
        # Redis forgets scripts when it restarts, which is also when it may bring back entries that
        # were invalidated. So each partition has a copy of its own, loaded once those are dropped.
        self._script = f"-- {name!a}\n{self._source}"
        self._digest = hashlib.sha1(self._script.encode(), usedforsecurity=False).hexdigest()

    def get(self, key: bytes) -> bytes | None:
        value: bytes | None = self._run("get", key)
        return value

    def expires_in(self, key: bytes) -> float | None:
        milliseconds: int = self._run("expires_in", key)
        return None if milliseconds < 0 else milliseconds / 1000

    def put(
        self,
        key: bytes,
        value: bytes,
        ttl: float,
        tags: Sequence[int],
        since: int | None,
        when: When,
    ) -> bool:
        entry = (key, value, math.ceil(ttl * 1000), weight(key, value, tags), self._max_size)
        return bool(self._run("put", *entry, _joined(tags), "" if since is None else since, when))

    def touch(self, key: bytes, ttl: float) -> bool:
        return bool(self._run("touch", key, math.ceil(ttl * 1000)))

    def increment(self, key: bytes, by: int, ttl: float) -> int:
        size = weight(key, b"%d" % by, ())
        count = self._run("increment", key, by, math.ceil(ttl * 1000), size, self._max_size)
        if count is None:
            raise not_a_counter(key)
        return int(count)

    def delete(self, key: bytes) -> bool:
        return bool(self._run("delete", key))

    def mark(self) -> int:
        return int(self._run("mark"))

    def invalidate(self, tags: Sequence[int]) -> None:
        for start in range(0, len(tags), BATCH):
            while self._run("invalidate", _joined(tags[start : start + BATCH])):
                pass

    def clear(self, *, only_tagged: bool) -> None:
        while self._run("clear", "tagged" if only_tagged else "all"):
            pass

    def usage(self) -> tuple[int, int]:
        entries, size = self._run("usage")
        return int(entries), int(size)

    def close(self) -> None:
        self._link.close()

    def _run(self, *arguments: object) -> Any:
        # An invalidation is always worth the wait, since other machines may be serving the entry.
        call = functools.partial(self._link.call, is_urgent=arguments[0] == "invalidate")
        if (breaks := self._link.breaks) == self._breaks:
            with contextlib.suppress(ScriptMissing):
                return call("EVALSHA", self._digest, 1, self._prefix, *arguments)
        # Redis was away, so some machine's invalidation may have been lost.
        while call("EVAL", self._source, 1, self._prefix, "clear", "tagged"):
            pass
        self._breaks = breaks
        return call("EVAL", self._script, 1, self._prefix, *arguments)


def _joined(tags: Sequence[int]) -> str:
    return "".join(f"{tag:014x}" for tag in tags)
