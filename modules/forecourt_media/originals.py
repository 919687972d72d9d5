"""Where the content of files is kept. Each version has a key of its own, and never changes."""

from __future__ import annotations

from pathlib import Path

from sqlalchemy import Connection, Engine, delete, insert, select

from forecourt import Project
from forecourt_media.disk import write_atomically
from forecourt_media.models import ContentRow, FileRow

STORAGES = ("database", "files")


class Originals:
    def __init__(self, project: Project, engine: Engine) -> None:
        folder = project.config["media.dir"]
        self._folder: Path = project.root / folder if folder else project.var / "media"
        self._engine = engine

    def write(self, connection: Connection, storage: str, key: str, data: bytes) -> None:
        if storage == "files":
            write_atomically(self._file(key), data)
        else:
            connection.execute(insert(ContentRow).values(key=key, data=data))

    def read(self, connection: Connection, storage: str, key: str) -> bytes | None:
        """Return None if that version is gone."""
        if storage != "files":
            return connection.scalar(select(ContentRow.data).where(ContentRow.key == key))
        try:
            return self._file(key).read_bytes()
        except FileNotFoundError:
            return None

    def delete(self, connection: Connection, key: str) -> None:
        """Delete a version from the database. One in the folder waits for `tidy`."""
        connection.execute(delete(ContentRow).where(ContentRow.key == key))

    def tidy(self, path: str, key: str) -> None:
        """Once a transaction is over, either way, remove a version from the folder if unused."""
        if self._file(key).exists():
            with self._engine.connect() as connection:
                if connection.scalar(select(FileRow.key).where(FileRow.path == path)) != key:
                    self._file(key).unlink(missing_ok=True)

    def _file(self, key: str) -> Path:
        return self._folder / key[:2] / key
