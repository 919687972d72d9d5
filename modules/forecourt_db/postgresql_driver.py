"""A psycopg connection that gives up on a server that has fallen silent.

A frozen server, or a proxy in front of a dead one, still acknowledges packets. Neither TCP's
time-outs nor the server's own end the wait for it.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from time import monotonic
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus


class _Silence(Exception):
    pass


class Connection(psycopg.Connection[Any]):
    patience = math.inf
    """For how many seconds the server may say nothing while a statement is running."""

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        try:
            return super().wait(self._watched(gen), *arguments, **options)
        except _Silence:
            self.close()
            raise psycopg.OperationalError(f"no answer for {self.patience:g} seconds") from None

    def _watched(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        heard = monotonic()
        try:
            wanted = next(steps)
            while True:
                # psycopg wakes us several times a second, with nothing ready if nothing came.
                ready = yield wanted
                if ready or self.pgconn.transaction_status != TransactionStatus.ACTIVE:
                    heard = monotonic()
                elif monotonic() - heard > self.patience:
                    raise _Silence
                wanted = steps.send(ready)
        except StopIteration as finished:
            return finished.value
