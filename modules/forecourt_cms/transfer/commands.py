"""`forecourt content import` and `forecourt content export`."""

from __future__ import annotations

from pathlib import Path

import click

from forecourt import Command, ConfigurationError, read_text, read_toml
from forecourt_cms.transfer.exporter import Exporter
from forecourt_cms.transfer.importer import Importer
from forecourt_site import InvalidContent


class Import(Command):
    """Load sites, pages and redirects from a TOML file: all of them, or none."""

    def __init__(self, importer: Importer) -> None:
        self._importer = importer

    @click.argument("file", type=click.Path(path_type=Path))
    def execute(self, file: Path) -> None:
        try:
            data = read_toml(file)
            if not data and not read_text(file).strip():
                raise InvalidContent("The file is empty. If it is an export, that one failed.")
            tallies = self._importer.load(data)
        except ConfigurationError as error:
            raise click.ClickException(f"{error}\nNothing was changed.") from None
        except InvalidContent as error:
            raise click.ClickException(f"{file}: {error}\nNothing was changed.") from None
        for table, tally in tallies.items():
            counts = (f"{tally[word]} {word}" for word in ("added", "updated", "unchanged"))
            click.echo(f"{table.title()}: {', '.join(counts)}")
        for warning in self._importer.warnings():
            click.echo(f"Warning: {warning}", err=True)


class Export(Command):
    """Write all sites, pages and redirects as TOML, to FILE or to standard output."""

    def __init__(self, exporter: Exporter) -> None:
        self._exporter = exporter

    @click.argument("file", default="-", type=click.Path(dir_okay=False, allow_dash=True))
    def execute(self, file: str) -> None:
        # A failure half-way must not cost an earlier export, so that is replaced only at the end.
        path = Path(file)
        is_replaced = file != "-" and (path.is_file() or not path.exists())
        target = path.resolve().with_name(f".{path.name}.part") if is_replaced else path
        try:
            with click.open_file(str(target), "wb") as output:
                for chunk in self._exporter.chunks():
                    output.write(chunk.encode())
            if is_replaced:
                target.replace(path.resolve())
        except OSError as error:
            raise click.ClickException(f"{file} cannot be written: {error.strerror}.") from None
        finally:
            if is_replaced:
                target.unlink(missing_ok=True)
