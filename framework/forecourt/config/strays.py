"""Finds what a user has written and nothing reads, where that looks like a slip."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from pathlib import Path

from forecourt.config.modules import Module
from forecourt.config.problems import Origin, Problems, nearest
from forecourt.config.reader import Reader

_OTHER_FORMATS = (".txt", ".xml", ".yaml", ".yml", ".json")


class Strays:
    """`files` are the names of the known formats. Use it once every file has been read."""

    def __init__(
        self, reader: Reader, problems: Problems, areas: Collection[str], files: Iterable[str]
    ) -> None:
        self._reader = reader
        self._problems = problems
        self._areas = areas
        self._files = {*files, "config.toml"}

    def check_etc(self, folder: Path) -> None:
        for path in sorted(folder.iterdir()):
            if not path.is_dir():
                self._check_file(path)
            elif path.name in self._areas:
                for file in sorted(path.iterdir()):
                    self._check_file(file)
            else:
                self._check_area_folder(path)

    def check_module(self, module: Module) -> None:
        for path in sorted(module.path.iterdir()):
            if path.name in self._files or (
                path.name in self._areas and any((path / name).is_file() for name in self._files)
            ):
                self._warn(path, "This is not read.", "Move it into etc/.")
        controllers = module.path / "controllers"
        found = sorted(controllers.glob("[!._]*"))
        folders = [path for path in found if path.is_dir()]
        for folder in folders:
            if folder.name not in self._areas:
                self._check_area_folder(folder)
        if not folders and any(path.suffix == ".py" for path in found):
            fix = "Move them into controllers/frontend/, or the folder of another area."
            self._warn(controllers, "The files here are in no area, so they have no actions.", fix)

    def _check_area_folder(self, path: Path) -> None:
        if close := nearest(path.name, self._areas, cutoff=0.8):
            cause = f"There is no area `{path.name}`, so this folder is not read."
            self._warn(path, cause, f"Did you mean `{close}`?")

    def _check_file(self, path: Path) -> None:
        if self._reader.was_read(path) or path.suffix not in (".toml", *_OTHER_FORMATS):
            return
        name = path.stem.removesuffix(".toml") + ".toml"
        if close := nearest(name, self._files, cutoff=0.85 if path.suffix == ".toml" else 1):
            fix = f"Did you mean `{close}`?" if close != path.name else "Move it up into etc/."
            self._warn(path, "This file is not read.", fix)

    def _warn(self, path: Path, cause: str, fix: str) -> None:
        self._problems.warn(Origin(self._reader.label(path)), cause, fix)
