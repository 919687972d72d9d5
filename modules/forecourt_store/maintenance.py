"""Maintenance mode for every machine that shares a Redis."""

from __future__ import annotations

import contextlib
import ipaddress
import json
from collections.abc import Sequence

from forecourt import Config, Maintenance, Project
from forecourt_store.backend import StoreUnavailable
from forecourt_store.partitions import Partitions
from forecourt_store.store import Store

_KEY = "allow"


class SharedMaintenance(Maintenance):
    """With `store.url` set, the switch is in Redis. This machine's own file still outranks it."""

    def __init__(self, project: Project, config: Config, partitions: Partitions) -> None:
        super().__init__(project)
        self._partitions = partitions
        self._shared = Store(partitions, "maintenance") if config["store.url"] else None
        self._last_known: Sequence[str] | None = None

    def allowed(self) -> Sequence[str] | None:
        local = super().allowed()
        if local is not None or self._shared is None:
            return local
        with contextlib.suppress(StoreUnavailable):
            stored = self._shared.get(_KEY)
            self._last_known = None if stored is None else _addresses(stored)
            # Every worker and cron tick comes by here, whichever partitions it uses.
            with contextlib.suppress(OSError):
                self._partitions.settle()
        return self._last_known

    def turn_on(self, allow: Sequence[str] = ()) -> None:
        super().turn_on(allow)
        if self._shared is None:
            return
        try:
            self._shared.set(_KEY, json.dumps(list(allow)).encode())
        except StoreUnavailable as error:
            raise StoreUnavailable(f"Maintenance is on for this machine only. {error}") from error
        # Left in place, the file would keep this machine down after `off` on another.
        super().turn_off()

    def turn_off(self) -> None:
        super().turn_off()
        if self._shared is None:
            return
        try:
            self._shared.delete(_KEY)
        except StoreUnavailable as error:
            cause = f"Only this machine's own switch is off, and not the shared one. {error}"
            raise StoreUnavailable(cause) from error


def _addresses(stored: bytes) -> Sequence[str]:
    try:
        allow = [str(entry) for entry in json.loads(stored)]
        for entry in allow:
            if entry != "unix":
                ipaddress.ip_network(entry, strict=False)
    except (ValueError, TypeError):
        return ()  # Whatever the entry holds, that it is there means "on".
    return allow
