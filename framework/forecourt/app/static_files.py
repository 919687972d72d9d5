"""Publishes static files into pub/static/, at the paths that their URLs have."""

from __future__ import annotations

import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from forecourt.app.bootstrap import Bootstrap
from forecourt.views.catalogs import Catalogs
from forecourt.views.locales import lineage, regular
from forecourt.views.themes import STOCK, Themes
from forecourt.views.web import STOCK_IN_URLS, Manifest, WebFile, WebFiles

_RECORD = ".deployed.json"


@dataclass(frozen=True)
class Bundle:
    """One theme's files. `place` is "<area>/<theme>"; `locales` start with the default one."""

    place: str
    manifest: Manifest
    locales: tuple[str, ...]


class StaticFiles:
    def __init__(self, bootstrap: Bootstrap) -> None:
        self.folder = bootstrap.project.pub / "static"
        self._bootstrap = bootstrap
        self._links = bootstrap.config["static.publish"] == "symlink"
        self._locale = regular(bootstrap.config["i18n.locale"])

    def places(self) -> Iterator[tuple[str, str]]:
        """Yield every area that serves requests with each of its themes, as URLs spell them."""
        for area in self._bootstrap.areas.values():
            if area.serves_requests:
                themes = self._bootstrap.object_manager(area.name).get(Themes)
                yield from ((area.name, theme) for theme in (STOCK_IN_URLS, *themes))

    def bundle(self, area: str, segment: str) -> Bundle:
        objects = self._bootstrap.object_manager(area)
        theme = STOCK if segment == STOCK_IN_URLS else segment
        manifest = objects.get(WebFiles).manifest(theme)
        known = {*objects.get(Catalogs).locales(theme), *manifest.locales}
        return Bundle(
            f"{area}/{segment}", manifest, (self._locale, *sorted(known - {self._locale}))
        )

    def path(self, version: str, place: str, locale: str, name: str) -> Path:
        return self.folder / f"v{version}" / place / locale / name

    def publish(self, file: WebFile, target: Path) -> None:
        """Put a file in place in one step, so that workers can race and no reader sees half."""
        if self._links:
            _replace(target, lambda draft: draft.symlink_to(file.path))
        else:
            _replace(target, lambda draft: shutil.copyfile(file.path, draft))

    def deployed(self) -> dict[str, tuple[str, list[str]]]:
        """Return the version and the locales that were last deployed for each place."""
        try:
            return dict(json.loads((self.folder / _RECORD).read_bytes()))
        except (OSError, ValueError):
            return {}

    def record(self, bundles: list[Bundle]) -> None:
        text = json.dumps({b.place: (b.manifest.version, b.locales) for b in bundles}, indent=1)
        _replace(self.folder / _RECORD, lambda draft: draft.write_text(text))


def nearest_locale(locale: str, known: tuple[str, ...] | list[str]) -> str:
    """Files are published for known locales only, so that made-up ones cannot fill the disk."""
    return next((name for name in lineage(locale) if name in known), known[0])


def _replace(target: Path, write: Callable[[Path], object]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        write(draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
