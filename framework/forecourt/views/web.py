"""The static files of an area's themes. Only what is listed here can ever be sent."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from forecourt.views.fallback import Fallback, file_stamp
from forecourt.views.locales import lineage, regular

STOCK_IN_URLS = "_base"


@dataclass(frozen=True)
class WebFile:
    """`layer` counts from the strongest web/ folder, and `folder` is the one that holds `path`."""

    layer: int
    path: Path
    folder: Path
    stamp: tuple[int, int] | None

    def has_changed(self) -> bool:
        """Say whether the file has been edited since it was listed."""
        return file_stamp(self.path) != self.stamp

    def is_inside(self) -> bool:
        """Say whether this is a file, and one that no symlink takes out of its folder."""
        real = Path(os.path.realpath(self.path))
        return real.is_relative_to(self.folder) and os.path.isfile(real)


@dataclass(frozen=True)
class Manifest:
    """A theme's files by locale ("" for all) and name, and the hash of all their contents.

    There is one hash for all, since a style sheet's relative links carry it to other files.
    """

    files: Mapping[tuple[str, str], WebFile]
    version: str

    @cached_property
    def locales(self) -> frozenset[str]:
        """The locales that have files of their own."""
        return frozenset(locale for locale, _ in self.files if locale)

    def find(self, locale: str, name: str) -> WebFile | None:
        keys = ((each, name) for each in (*lineage(locale), ""))
        found = (self.files[key] for key in keys if key in self.files)
        return min(found, key=lambda file: file.layer, default=None)


class WebFiles:
    """Lists and hashes a theme's files on first use, and in developer mode after each change."""

    def __init__(self, fallback: Fallback) -> None:
        self._fallback = fallback
        self._reloads = fallback.reloads
        self._manifests: dict[str, Manifest] = {}

    def manifest(self, theme: str) -> Manifest:
        if self._reloads or theme not in self._manifests:
            files = dict(sorted(listing(self._fallback, theme).items()))
            if theme not in self._manifests or self._manifests[theme].files != files:
                self._manifests[theme] = Manifest(files, _version(files))
        return self._manifests[theme]


def listing(fallback: Fallback, theme: str) -> dict[tuple[str, str], WebFile]:
    files: dict[tuple[str, str], WebFile] = {}
    for layer, (prefix, folder) in enumerate(fallback.web_folders(theme)):
        for name, file in _walk(layer, folder):
            first, *rest = name.split("/", 2)
            is_local = first == "i18n" and len(rest) == 2 and lineage(rest[0])
            key = (regular(rest[0]), prefix + rest[1]) if is_local else ("", prefix + name)
            files.setdefault(key, file)
    return files


def _walk(layer: int, web: Path) -> Iterator[tuple[str, WebFile]]:
    if not web.is_dir():
        return
    folder = web.resolve()
    for parent, children, names in os.walk(folder):
        children[:] = [name for name in children if not name.startswith(".")]
        for name in names:
            path = Path(parent, name)
            file = WebFile(layer, path, folder, file_stamp(path))
            if not name.startswith(".") and file.is_inside():
                yield file.path.relative_to(folder).as_posix(), file


def _version(files: Mapping[tuple[str, str], WebFile]) -> str:
    whole = hashlib.sha256()
    for key, file in files.items():
        with file.path.open("rb") as stream:
            whole.update(ascii(key).encode() + hashlib.file_digest(stream, "sha256").digest())
    return whole.hexdigest()[:12]
