"""The command that writes the descriptions to files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Protocol
from urllib.parse import urlsplit

import click

from forecourt import Command, Config, Listed


class Exporter(Protocol):
    """An entry of `[lists.webapi_exporters]`."""

    def files(self, base_url: str) -> Mapping[str, bytes]:
        """Return a protocol's descriptions by file name."""


class ExportDescriptions(Command):
    """Write openapi.json and each service's WSDL into FOLDER."""

    needs_install = False

    def __init__(
        self, config: Config, exporters: Annotated[Sequence[Exporter], Listed("webapi_exporters")]
    ) -> None:
        self._base_url: str = config["http.base_url"]
        self._exporters = exporters

    @click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
    @click.option("--base-url", help="The site's address. The default is `http.base_url`.")
    def execute(self, folder: Path, base_url: str | None) -> None:
        if not self._exporters:
            raise click.ClickException(
                "No protocol is on. Enable forecourt_rest or forecourt_soap."
            )
        base_url = (base_url or self._base_url).rstrip("/")
        if not _is_address(base_url):
            fix = "Pass --base-url https://shop.example, or set `http.base_url`."
            raise click.ClickException(f"The descriptions need the site's full address. {fix}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for exporter in self._exporters:
                for name, content in exporter.files(base_url).items():
                    (folder / name).write_bytes(content)
                    click.echo(folder / name)
        except OSError as error:
            cause = f"Cannot write {error.filename}: {error.strerror}."
            raise click.ClickException(f"{cause} Name another folder.") from None


def _is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.netloc) and url.isprintable()
