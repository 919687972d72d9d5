"""Finds the project that a command is for, and starts it when that is needed."""

from __future__ import annotations

import functools
import runpy
import sys
from pathlib import Path

import click

from forecourt.app.bootstrap import Bootstrap
from forecourt.config.problems import Problems
from forecourt.config.project import Project, load_project
from forecourt.config.reader import Reader

_MARKERS = ("etc", "modules", "pub")


class ProjectContext:
    def __init__(self, root: Path | None) -> None:
        self._root = root

    @functools.cached_property
    def root(self) -> Path:
        if self._root:
            return self._root.resolve()
        for folder in (Path.cwd(), *Path.cwd().parents[:-1]):
            is_module = (folder / "etc/module.toml").exists()
            if not is_module and any((folder / name).is_dir() for name in _MARKERS):
                return folder
        raise click.ClickException(
            "This is not in a project: no folder from here upwards has etc/, modules/ or pub/. "
            "Pass --root DIR, or make one with `forecourt new DIR`."
        )

    @functools.cached_property
    def bootstrap(self) -> Bootstrap:
        file = self.root / "app/bootstrap.py"
        if not file.is_file():
            return Bootstrap.create(self.root)
        sys.path.append(str(self.root))
        found = runpy.run_path(str(file), run_name="app.bootstrap").get("bootstrap")
        if not isinstance(found, Bootstrap):
            fix = "End it with `bootstrap = Bootstrap.create(root)`."
            raise click.ClickException(f"app/bootstrap.py does not define `bootstrap`. {fix}")
        return found

    def files_only(self) -> Project:
        """Return the project as its files describe it, even if it cannot start."""
        problems = Problems()
        return load_project(Reader(self.root, problems), {}, problems)

    def close(self) -> None:
        if "bootstrap" in vars(self):
            self.bootstrap.close()
