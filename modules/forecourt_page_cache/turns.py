"""Lets one request render a missing page while the others that want it wait."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from time import monotonic, sleep

from forecourt import Config
from forecourt_store import Store, StoreUnavailable


class Turns:
    def __init__(self, store: Store, config: Config) -> None:
        self._store = store.partition("page_renders")
        self._wait: float = config["page_cache.render_wait"]

    @contextlib.contextmanager
    def first(self, key: str) -> Iterator[None]:
        """Enter at once if nobody is rendering `key`, else when they have done or time is up."""
        is_first = False
        with contextlib.suppress(StoreUnavailable):
            is_first = self._wait > 0 and self._store.add(key, b"", self._wait)
            deadline, pause = monotonic() + self._wait, 0.002
            while not is_first and monotonic() < deadline and self._store.get(key) is not None:
                sleep(pause)
                pause = min(pause * 1.5, 0.05)
        try:
            yield
        finally:
            with contextlib.suppress(StoreUnavailable):
                if is_first:
                    self._store.delete(key)
