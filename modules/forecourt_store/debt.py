"""The record of invalidations that did not reach the store."""

from __future__ import annotations

import contextlib
import os
import secrets
from pathlib import Path

from forecourt_store.backend import Backend


class Debt:
    """Keeps a partition from answering with an entry that should have gone.

    A failed invalidation leaves an empty file in `folder`, where every process on this machine
    sees it, even after the one that failed has ended. The first to reach the store again drops
    all tagged entries, and then removes the files that it saw beforehand.
    """

    def __init__(self, folder: Path, backend: Backend) -> None:
        self._folder = folder
        self._path = os.fsencode(folder)
        self._backend = backend
        self._latest: Path | None = None
        self._incurred = self._settled = ""  # These serve where var/ cannot be written.

    def incur(self) -> None:
        self._incurred = name = secrets.token_hex(8)
        for _ in range(2):  # Another process may remove the folder between the two steps.
            with contextlib.suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                (self._folder / name).touch()
                earlier, self._latest = self._latest, self._folder / name
                if earlier:
                    earlier.unlink(missing_ok=True)
                return

    def settle(self) -> None:
        incurred = self._incurred
        if incurred == self._settled and not os.access(self._path, os.F_OK):
            return
        seen: list[Path] = []
        with contextlib.suppress(OSError):
            seen = list(self._folder.iterdir())
        if seen or incurred != self._settled:
            self._backend.clear(only_tagged=True)
        self._settled = incurred
        with contextlib.suppress(OSError):
            for file in seen:
                file.unlink(missing_ok=True)
            self._folder.rmdir()
