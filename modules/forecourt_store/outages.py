"""Turns a back end's failure into the store's one error, and tells the log."""

from __future__ import annotations

import logging
from time import monotonic

from forecourt_store.backend import StoreUnavailable

_QUIET_SECONDS = 10


class Outages:
    """Logs a failure every ten seconds at most, since each request may meet the same one."""

    def __init__(self, log: logging.Logger) -> None:
        self._log = log
        self._quiet_until = 0.0

    def failure(self, cause: str) -> StoreUnavailable:
        if monotonic() >= self._quiet_until:
            self._quiet_until = monotonic() + _QUIET_SECONDS
            self._log.error("%s", cause)
        return StoreUnavailable(cause)
