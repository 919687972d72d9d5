"""The one interface to the store, whatever its back end."""

from __future__ import annotations

import math
from collections.abc import Iterable
from hashlib import blake2b

from forecourt_store.backend import StoreUnavailable, Usage, When, weight
from forecourt_store.partitions import Partitions

_LONGEST_KEY = 200
_FOREVER = 100 * 365 * 86400.0
_LARGEST_STEP = 2**32


class Store:
    """Bytes by key, shared by every worker and command. Nothing here joins a transaction.

    A `ttl` is in seconds, and None is no expiry. Any method may raise StoreUnavailable.
    """

    def __init__(self, partitions: Partitions, name: str = "default") -> None:
        self._partitions = partitions
        self._name = name
        self._backend, self._debt, self._max_size = partitions.open(name)

    def partition(self, name: str) -> Store:
        """Return the store called `name`, which has keys, tags and a size limit of its own.

        A full partition drops its entries that are nearest to expiry, and never another's.
        """
        return Store(self._partitions, name)

    def get(self, key: str) -> bytes | None:
        """Return the value, or None."""
        self._debt.settle()
        return self._backend.get(_key(key))

    def expires_in(self, key: str) -> float | None:
        """Return the seconds that an entry has left, `math.inf` for no expiry, or None."""
        self._debt.settle()
        left = self._backend.expires_in(_key(key))
        return math.inf if left is not None and left > _FOREVER / 2 else left

    def set(
        self,
        key: str,
        value: bytes,
        ttl: float | None = None,
        *,
        tags: Iterable[str] = (),
        since: int | None = None,
    ) -> bool:
        """Store a value, and return True.

        With `since`, a result of `mark`, return False instead if one of `tags` was invalidated or
        the partition cleared after that mark.
        """
        return self._put(key, value, ttl, _tags(tags), since, "always")

    def add(self, key: str, value: bytes, ttl: float | None = None) -> bool:
        """Store a value only if the key has none. Of callers that race, one gets True."""
        return self._put(key, value, ttl, [], None, "absent")

    def replace(self, key: str, value: bytes, ttl: float | None = None) -> bool:
        """Store a value only if the key still has one, and say whether it did."""
        return self._put(key, value, ttl, [], None, "present")

    def touch(self, key: str, ttl: float | None) -> bool:
        """Give an entry a new expiry, and say whether there was one."""
        self._debt.settle()
        return self._backend.touch(_key(key), _seconds(ttl))

    def increment(self, key: str, ttl: float | None = None, *, by: int = 1) -> int:
        """Add to a counter, which starts at 0, and return it. Only a new one takes `ttl`."""
        if not isinstance(by, int) or abs(by) > _LARGEST_STEP:
            raise ValueError(f"`by` is {by!r}. Give a whole number within ±{_LARGEST_STEP}.")
        self._debt.settle()
        return self._backend.increment(_key(key), int(by), _seconds(ttl))

    def delete(self, key: str) -> bool:
        """Remove an entry, and say whether there was one."""
        return self._backend.delete(_key(key))

    def mark(self) -> int:
        """Return the present point in the run of invalidations. Take it before reading the data."""
        self._debt.settle()
        return self._backend.mark()

    def invalidate(self, tags: Iterable[str]) -> None:
        """Remove every entry that has one of `tags`.

        If this raises, the partition drops all its tagged entries before it next answers.
        """
        if hashes := _tags(tags):
            try:
                self._backend.invalidate(hashes)
            except StoreUnavailable:
                self._debt.incur()
                raise

    def clear(self) -> None:
        """Remove every entry of this partition."""
        self._backend.clear(only_tagged=False)

    def usage(self) -> Usage:
        """Say how full this partition is."""
        return Usage(*self._backend.usage(), self._max_size)

    def _put(
        self,
        key: str,
        value: bytes,
        ttl: float | None,
        tags: list[int],
        since: int | None,
        when: When,
    ) -> bool:
        if not isinstance(value, bytes):
            raise TypeError(
                f"The store holds bytes, and this is a {type(value).__qualname__}. "
                "Encode it first, such as with msgspec.json.encode."
            )
        encoded, seconds = _key(key), _seconds(ttl)
        if (size := weight(encoded, value, tags)) > self._max_size:
            raise StoreUnavailable(
                f"An entry of {size} bytes does not fit the store's partition `{self._name}`, "
                f"which holds {self._max_size}. Raise `store.sizes.{self._name}`."
            )
        self._debt.settle()
        return self._backend.put(encoded, value, seconds, tags, since, when)


def _key(key: str) -> bytes:
    encoded = key.encode(errors="surrogatepass")
    # No UTF-8 has the byte 0xff, so a short key cannot pass for a long one's digest.
    return encoded if len(encoded) <= _LONGEST_KEY else b"\xff" + blake2b(encoded).digest()


def _tags(tags: Iterable[str]) -> list[int]:
    if isinstance(tags, str):
        raise TypeError(f"`tags` is one string. Give a list, such as [{tags!r}].")
    digests = {blake2b(tag.encode(errors="surrogatepass"), digest_size=7).digest() for tag in tags}
    return [int.from_bytes(digest) for digest in digests]


def _seconds(ttl: float | None) -> float:
    if ttl is None:
        return _FOREVER
    if not ttl > 0:
        raise ValueError(f"`ttl` is {ttl!r}. Give seconds above 0, or None for no expiry.")
    return min(ttl, _FOREVER)
