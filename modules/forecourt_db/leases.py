"""Locks that outlast transactions and end with their process, for long work that must run alone."""

from __future__ import annotations

import contextlib
import fcntl
import hashlib
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from sqlalchemy import Engine

_POLL_SECONDS = 0.05

IsHeld = Callable[[], bool]


class Leases:
    """Locks by name, among all processes on all machines that use the database.

    A lease holds up no transaction, and is free again as soon as its process dies.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @contextlib.contextmanager
    def take(self, name: str, wait: float = 0) -> Iterator[IsHeld | None]:
        """Hold `name` for the block, or give None if it is not free within `wait` seconds.

        What is given otherwise is a function that says whether the lease still stands: on
        PostgreSQL it is lost if its connection breaks.
        """
        digest = hashlib.sha256(f"lease {name}".encode()).digest()[:8]
        attempt = self._on_file if self._engine.dialect.name == "sqlite" else self._on_server
        deadline = time.monotonic() + wait
        while True:
            with attempt(digest) as is_held:
                if is_held or time.monotonic() >= deadline:
                    yield is_held
                    return
            time.sleep(_POLL_SECONDS)

    @contextlib.contextmanager
    def _on_file(self, digest: bytes) -> Iterator[IsHeld | None]:
        folder = Path(f"{Path(self._engine.url.database or '').resolve()}-leases")
        folder.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as stack:
            file = os.open(folder / digest.hex(), os.O_RDONLY | os.O_CREAT, 0o666)
            stack.callback(os.close, file)
            # Closing alone would leave the lock with any child that was forked meanwhile.
            stack.callback(fcntl.flock, file, fcntl.LOCK_UN)
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                taken = True
            except BlockingIOError:
                taken = False
            yield (lambda: True) if taken else None

    @contextlib.contextmanager
    def _on_server(self, digest: bytes) -> Iterator[IsHeld | None]:
        key = int.from_bytes(digest, signed=True)
        with self._engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:

            def works(sql: str = "SELECT 1") -> bool:
                try:
                    connection.exec_driver_sql(sql).close()
                except Exception:
                    connection.invalidate()  # Ends the session, and with it the lock.
                    return False
                return True

            if not connection.exec_driver_sql(f"SELECT pg_try_advisory_lock({key})").scalar():
                yield None
                return
            try:
                yield works
            finally:
                works(f"SELECT pg_advisory_unlock({key})")
