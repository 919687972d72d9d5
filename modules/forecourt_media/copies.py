"""This machine's copies of stored files, in pub/media/."""

from __future__ import annotations

import contextlib
import logging
import os
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from sqlalchemy import Engine, Row, select

from forecourt import Event, Project
from forecourt_media.disk import write_atomically
from forecourt_media.models import FileRow
from forecourt_media.originals import Originals
from forecourt_media.rules import is_path

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ATTEMPTS = 50
_SWEEP_BATCH = 500


class Copies:
    """A copy's time of modification is its version's, to the microsecond. That tells its age."""

    def __init__(
        self, project: Project, engine: Engine, originals: Originals, log: logging.Logger
    ) -> None:
        self.folder = project.pub / "media"
        self._engine = engine
        self._originals = originals
        self._log = log

    def refresh(self, path: str) -> Path | bytes | None:
        """Return an up-to-date copy, the content if none can be kept, or None for no file."""
        file, row = self.folder / path, self._row(path)
        for _ in range(_ATTEMPTS):
            if row is None:
                return file if os.path.isfile(file) else None  # Somebody's own file.
            if _is_current(file, row):
                return file
            if row.key is None:
                self.remove(path)
                return None
            with self._engine.connect() as connection:
                data = self._originals.read(connection, row.storage, row.key)
            is_written = data is not None and self._write(path, data, row)
            # Had the file changed meanwhile, nothing else would remove the copy just written.
            before, row = row, self._row(path)
            if row != before:
                self.remove(path)
                if data is not None:
                    return data  # It was the file's content when it was asked for.
            elif data is None:
                raise LookupError(
                    f"The content of the media file {path} is not in the storage `{before.storage}`"
                    ". Restore it, and see that all machines share `media.dir`."
                )
            else:
                return file if is_written else data
        raise TimeoutError(f"The media file {path} changes faster than it can be copied.")

    def remove(self, path: str) -> None:
        try:
            if os.path.lexists(self.folder / path):
                (self.folder / path).unlink(missing_ok=True)
        except OSError as error:
            self._log.error("The outdated copy of %s could not be removed: %s", path, error)

    def sweep(self) -> int:
        """Remove the copies of replaced and deleted files, and return how many there were."""
        found = (
            Path(folder, name).relative_to(self.folder).as_posix()
            for folder, _, names in os.walk(self.folder)
            for name in names
        )
        paths, removed = list(filter(is_path, found)), 0
        for start in range(0, len(paths), _SWEEP_BATCH):
            query = select(FileRow).where(FileRow.path.in_(paths[start : start + _SWEEP_BATCH]))
            with self._engine.connect() as connection:
                rows = connection.execute(query).all()
            for row in rows:
                if not _is_current(self.folder / row.path, row):
                    self.remove(row.path)
                    removed += 1
        return removed

    def _row(self, path: str) -> Row[Any] | None:
        with self._engine.connect() as connection:
            return connection.execute(select(FileRow).where(FileRow.path == path)).first()

    def _write(self, path: str, data: bytes, row: Row[Any]) -> bool:
        try:
            write_atomically(self.folder / path, data, _stamp(row))
        except OSError as error:
            self._log.warning("No copy of %s could be written: %s", path, error)
            self.remove(path)
            return False
        return True


@dataclass
class SweepOnTick:
    copies: Copies

    def execute(self, event: Event) -> None:
        if getattr(event, "group", None) in (None, "default"):
            self.copies.sweep()


def _stamp(row: Row[Any]) -> int:
    return int((row.updated_at - _EPOCH) // timedelta(microseconds=1)) * 1000


def _is_current(file: Path, row: Row[Any]) -> bool:
    with contextlib.suppress(OSError):
        found = file.stat()
        return row.key is not None and (found.st_mtime_ns, found.st_size) == (_stamp(row), row.size)
    return False
