"""The command `static deploy`."""

from __future__ import annotations

import re
import shutil
from dataclasses import dataclass

import click

from forecourt.app.command import Command
from forecourt.app.static_files import Bundle, StaticFiles

_VERSION_FOLDER = re.compile(r"v[0-9a-f]{12}")


@dataclass
class DeployStatic(Command):
    """Publish the static files of every area, theme and locale into pub/static/."""

    files: StaticFiles

    needs_install = False

    @click.option("--prune", is_flag=True, help="Delete the versions that are no longer current.")
    def execute(self, prune: bool) -> None:
        try:
            bundles = [self.files.bundle(area, theme) for area, theme in self.files.places()]
            count = self._publish(bundles)
            self.files.record(bundles)
            if prune:
                self._prune(bundles)
        except OSError as error:
            fix = f"Check that this user may write to {self.files.folder}, and run it again."
            raise click.ClickException(f"The files cannot be published: {error}. {fix}") from None
        click.echo(f"Published {count} files into {self.files.folder}.")

    def _publish(self, bundles: list[Bundle]) -> int:
        from rich.console import Console
        from rich.progress import track

        work = [
            (file, self.files.path(bundle.manifest.version, bundle.place, locale, name))
            for bundle in bundles
            for locale in bundle.locales
            for name in sorted({name for _, name in bundle.manifest.files})
            if (file := bundle.manifest.find(locale, name))
        ]
        for file, target in track(work, "Publishing", console=Console(stderr=True)):
            self.files.publish(file, target)
        return len(work)

    def _prune(self, bundles: list[Bundle]) -> None:
        current = {f"v{bundle.manifest.version}" for bundle in bundles}
        for folder in self.files.folder.iterdir():
            if _VERSION_FOLDER.fullmatch(folder.name) and folder.name not in current:
                shutil.rmtree(folder)
