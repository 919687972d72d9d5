"""Stores, finds and deletes files."""

from __future__ import annotations

import os
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import IO

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import NotFound

from forecourt import Config, Scope
from forecourt_db import Transaction, lock
from forecourt_media.copies import Copies
from forecourt_media.models import FileRow
from forecourt_media.originals import Originals
from forecourt_media.rules import MediaError, Rules, is_path, safe_name


@dataclass(frozen=True)
class MediaFile:
    """A stored file. `path` is relative to /media/, and `size` is in bytes."""

    path: str
    content_type: str
    size: int
    updated_at: datetime

    @property
    def url(self) -> str:
        """Its path on the site, to be passed to `Url`."""
        return f"/media/{self.path}"


class MediaFiles:
    """The stored files. Changes are part of the scope's transaction; a refusal is a MediaError."""

    def __init__(
        self,
        session: Session,
        transaction: Transaction,
        scope: Scope,
        config: Config,
        rules: Rules,
        originals: Originals,
        copies: Copies,
    ) -> None:
        self.extensions: Sequence[str] = sorted(rules.types)
        self.max_size = rules.max_size
        self._session = session
        self._transaction = transaction
        self._scope = scope
        self._storage: str = config["media.storage"]
        self._rules = rules
        self._originals = originals
        self._copies = copies

    def upload(self, file: FileStorage, folder: str = "") -> MediaFile:
        """Store an upload in `folder`, under a safe name that no file has had."""
        if not file.filename:
            raise MediaError("No file was chosen. Choose one.")
        stem, extension = safe_name(file.filename)
        start = f"{folder.strip('/')}/{stem}".lstrip("/")
        path = f"{start}.{extension}"
        content_type, data = self._rules.accept(path, file.stream)
        while (row := self._locked(path)) or os.path.lexists(self._copies.folder / path):
            path = f"{start}-{secrets.token_hex(3)}.{extension}"
            self._rules.accept(path, data)
        return self._put(path, row, content_type, data)

    def save(self, path: str, data: bytes | IO[bytes], *, replace: bool = False) -> MediaFile:
        """Store a file at `path`. Without `replace`, it is refused if there is one already."""
        content_type, content = self._rules.accept(path, data)
        row = self._locked(path)
        if not replace and (row.key if row else os.path.lexists(self._copies.folder / path)):
            raise MediaError(f"There is a file {path} already. Replace it, or use another name.")
        return self._put(path, row, content_type, content)

    def delete(self, path: str) -> bool:
        """Delete a file, and say whether there was one."""
        row = self._locked(path) if is_path(path) else None
        if row is None or row.key is None:
            return False
        self._retire(row)
        self._session.flush()
        return True

    def get(self, path: str) -> MediaFile | None:
        """Return what is known of a file, or None if there is none."""
        row = self._session.get(FileRow, path) if is_path(path) else None
        return _file(row) if row and row.key else None

    def read(self, path: str) -> bytes:
        """Return a file's content. Raises NotFound."""
        row = self._session.get(FileRow, path, populate_existing=True) if is_path(path) else None
        if row and row.key:
            data = self._originals.read(self._session.connection(), row.storage, row.key)
            if data is not None:
                return data
        raise NotFound(f"There is no media file {path!r}.")

    def list(self, search: str = "", limit: int = 50, offset: int = 0) -> Sequence[MediaFile]:
        """Return the files whose path has `search` in it, the newest first."""
        query = select(FileRow).where(_matching(search)).limit(limit).offset(offset)
        rows = self._session.scalars(query.order_by(FileRow.updated_at.desc(), FileRow.path))
        return [_file(row) for row in rows]

    def count(self, search: str = "") -> int:
        """Return how many files have `search` in their path."""
        return self._session.scalar(select(func.count(FileRow.path)).where(_matching(search))) or 0

    def _move(self, path: str) -> None:
        if (row := self._locked(path)) and row.key:
            self._put(path, row, row.content_type, self.read(path))

    def _locked(self, path: str) -> FileRow | None:
        lock(self._session, f"media {path}")
        return self._session.get(FileRow, path, populate_existing=True)

    def _put(self, path: str, row: FileRow | None, content_type: str, data: bytes) -> MediaFile:
        now = datetime.now(UTC)
        if row is not None:
            # nginx makes its ETag of the size and the whole seconds.
            now = max(now, row.updated_at + timedelta(seconds=1))
        row = row or FileRow(path=path)
        self._retire(row)
        key = secrets.token_hex(16)
        self._tidy_later(path, key)
        self._originals.write(self._session.connection(), self._storage, key, data)
        row.key, row.storage, row.updated_at = key, self._storage, now
        row.content_type, row.size = content_type, len(data)
        self._session.add(row)
        self._session.flush()
        return _file(row)

    def _retire(self, row: FileRow) -> None:
        path = row.path
        if row.key:
            self._originals.delete(self._session.connection(), row.key)
            self._tidy_later(path, row.key)
        row.key = None
        self._transaction.after_commit(lambda: self._copies.remove(path))

    def _tidy_later(self, path: str, key: str) -> None:
        self._scope.on_close(lambda error: self._originals.tidy(path, key))


def _file(row: FileRow) -> MediaFile:
    return MediaFile(row.path, row.content_type, row.size, row.updated_at)


def _matching(search: str) -> ColumnElement[bool]:
    return FileRow.key.is_not(None) & FileRow.path.icontains(search, autoescape=True)
