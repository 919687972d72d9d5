"""Limits on how often something may be tried, shared by every worker."""

from __future__ import annotations

import hashlib
import math

from werkzeug.exceptions import TooManyRequests

from forecourt_store.store import Store


class Throttle:
    """Counts tries by key, in a window that opens with the first. No rollback undoes a count."""

    def __init__(self, store: Store) -> None:
        self._store = store.partition("throttles")

    def hit(self, key: str, *, limit: int, seconds: float) -> None:
        """Count a try, and raise TooManyRequests, with Retry-After, if it is past `limit`.

        Call this before the work, so that tries made at the same moment all count.
        """
        counter = _digest(key)
        if self._store.increment(counter, seconds) > limit:
            wait = max(1, math.ceil(min(self._store.expires_in(counter) or 0, seconds)))
            raise TooManyRequests(f"Too many tries. Try again in {_span(wait)}.", retry_after=wait)

    def refund(self, key: str) -> None:
        """Take back one try, such as one that turned out well."""
        counter = _digest(key)
        if self._store.increment(counter, 1, by=-1) <= 0:
            self._store.delete(counter)

    def reset(self, key: str) -> None:
        """Forget all tries."""
        self._store.delete(_digest(key))


def _digest(key: str) -> str:
    # A key may hold what someone typed, such as a password in the field for the name.
    return hashlib.blake2b(key.encode(errors="surrogatepass"), digest_size=16).hexdigest()


def _span(seconds: int) -> str:
    count, unit = (seconds, "second") if seconds < 60 else (math.ceil(seconds / 60), "minute")
    return f"{count} {unit}{'' if count == 1 else 's'}"
