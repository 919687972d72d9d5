"""`forecourt media`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import click
from sqlalchemy import select
from sqlalchemy.orm import Session
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import NotFound

from forecourt import Command, Config, ObjectManager
from forecourt_media.copies import Copies
from forecourt_media.files import MediaFiles
from forecourt_media.models import FileRow
from forecourt_media.rules import MediaError


@dataclass
class ListFiles(Command):
    """Show the files whose path has TEXT in it, the newest first."""

    files: MediaFiles

    @click.argument("text", default="")
    @click.option("--limit", type=click.IntRange(1, 10_000_000), default=100, show_default=True)
    def execute(self, text: str, limit: int) -> None:
        found = self.files.list(text, limit)
        for file in found:
            click.echo(f"{file.updated_at:%F %R} UTC  {file.size:>10,} B  {file.path}")
        click.echo(f"{len(found)} of {self.files.count(text)} files.", err=True)


@dataclass
class Add(Command):
    """Store FILE at PATH, or else under its own name, and print its URL."""

    files: MediaFiles

    @click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
    @click.argument("path", required=False)
    @click.option("--replace", is_flag=True, help="Replace the file that is at PATH.")
    def execute(self, file: Path, path: str | None, replace: bool) -> None:
        if replace and not path:
            raise click.UsageError("With --replace, give the PATH to replace.")
        try:
            with file.open("rb") as stream:
                if path and not path.endswith("/"):
                    stored = self.files.save(_bare(path), stream, replace=replace)
                else:
                    stored = self.files.upload(FileStorage(stream, file.name), _bare(path or ""))
        except MediaError as error:
            raise click.ClickException(error.description) from None
        click.echo(stored.url)


@dataclass
class Delete(Command):
    """Delete the file at PATH."""

    files: MediaFiles

    @click.argument("path")
    def execute(self, path: str) -> None:
        if not self.files.delete(_bare(path)):
            raise click.ClickException(f"There is no file {path!r}. See `forecourt media list`.")
        click.echo(f"Deleted {_bare(path)}.")


@dataclass
class Move(Command):
    """Move every file to the storage that `media.storage` names."""

    session: Session
    objects: ObjectManager
    config: Config

    def execute(self) -> int:
        storage, lost = self.config["media.storage"], 0
        elsewhere = select(FileRow.path).where(FileRow.key.is_not(None), FileRow.storage != storage)
        paths = self.session.scalars(elsewhere).all()
        for path in paths:
            try:
                with self.objects.scope():
                    self.objects.get(MediaFiles)._move(path)
            except NotFound:
                click.echo(f"The content of {path} is missing. Check `media.dir`.", err=True)
                lost += 1
        click.echo(f"Moved to the storage `{storage}`: {len(paths) - lost}.")
        return 1 if lost else 0


@dataclass
class Sweep(Command):
    """Remove this machine's copies of files that were replaced or deleted."""

    copies: Copies

    def execute(self) -> None:
        click.echo(f"Outdated copies removed: {self.copies.sweep()}.")


def _bare(path: str) -> str:
    """Take the URL that `add` prints, too."""
    return path.removeprefix("/media/")
