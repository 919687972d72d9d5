"""What a back end does for one partition. `Store` has checked and encoded every argument."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from werkzeug.exceptions import ServiceUnavailable

When = Literal["always", "absent", "present"]

# Invalidations are remembered in this many slots, which bounds their record. Two tags that share
# a slot cost at worst a refused `set`.
SLOTS = 16384
# The most entries that one step of a long removal takes, so that other writers get their turn.
BATCH = 500


class StoreUnavailable(ServiceUnavailable):
    """The store is away, full or read-only. Uncaught, it is a 503.

    `str(error)` gives an operator the cause and the fix; a visitor sees only `description`.
    """

    description = "This is not available just now. Please try again shortly."

    def __init__(self, cause: str) -> None:
        super().__init__(retry_after=5)
        self.cause = cause

    def __str__(self) -> str:
        return self.cause


@dataclass(frozen=True)
class Usage:
    """How full a partition is, in bytes. Expired entries count until later writes remove them."""

    entries: int
    size: int
    max_size: int


def weight(key: bytes, value: bytes, tags: Sequence[int]) -> int:
    """Return about what an entry takes up, with its indexes."""
    return len(value) + 3 * len(key) + 64 * len(tags) + 128


def not_a_counter(key: bytes) -> ValueError:
    name = key.decode(errors="replace")
    return ValueError(f"The entry {name!r} is not a whole number. Count under another key.")


class Backend(Protocol):
    """Each method raises StoreUnavailable when it cannot do its work."""

    def get(self, key: bytes) -> bytes | None: ...

    def expires_in(self, key: bytes) -> float | None: ...

    def put(
        self,
        key: bytes,
        value: bytes,
        ttl: float,
        tags: Sequence[int],
        since: int | None,
        when: When,
    ) -> bool: ...

    def touch(self, key: bytes, ttl: float) -> bool: ...

    def increment(self, key: bytes, by: int, ttl: float) -> int: ...

    def delete(self, key: bytes) -> bool: ...

    def mark(self) -> int: ...

    def invalidate(self, tags: Sequence[int]) -> None: ...

    def clear(self, *, only_tagged: bool) -> None: ...

    def usage(self) -> tuple[int, int]: ...

    def close(self) -> None: ...
