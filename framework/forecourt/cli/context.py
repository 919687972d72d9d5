"""Finds the project that a command is for, and starts it when that is needed."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import runpy
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from forecourt.app.bootstrap import Bootstrap
from forecourt.cli.failures import cause_of, places_of
from forecourt.config.modules import MODULE_FILE
from forecourt.config.problems import ConfigurationError, Origin, Problem, Problems
from forecourt.config.project import Project, load_project
from forecourt.config.reader import Reader

_BOOTSTRAP = "app/bootstrap.py"


class ProjectContext:
    def __init__(self, root: Path | None) -> None:
        self._root = root

    @functools.cached_property
    def root(self) -> Path:
        if self._root:
            return self._root.resolve()
        folders = [Path.cwd(), *Path.cwd().parents][:-1]
        for index, folder in enumerate(folders):
            if (folder / MODULE_FILE).exists():
                continue
            if (folder / "etc").is_dir() or (folder / "pub").is_dir():
                return folder
            # A project's tests/modules/ does not make tests/ a project.
            if (folder / "modules").is_dir() and (
                any(folder.glob(f"modules/*/{MODULE_FILE}"))
                or not any((above / _BOOTSTRAP).is_file() for above in folders[index + 1 :])
            ):
                return folder
        raise click.ClickException(
            "This is not in a project: no folder from here upwards has etc/, modules/ or pub/. "
            "Pass --root DIR, or make one with `forecourt new DIR`."
        )

    @functools.cached_property
    def bootstrap(self) -> Bootstrap:
        """The started project. Whatever stops it is raised as a ConfigurationError."""
        root = self.root
        with starting():
            if not (root / _BOOTSTRAP).is_file():
                return Bootstrap.create(root)
            sys.path.append(str(root))
            found = _run_bootstrap(root / _BOOTSTRAP)
        if not isinstance(found, Bootstrap):
            cause = f"{_BOOTSTRAP} does not define `bootstrap`."
            fix = "End it with `bootstrap = Bootstrap.create(root)`."
            raise ConfigurationError([Problem("error", Origin(_BOOTSTRAP), cause, fix)])
        return found

    def project(self) -> Project:
        """Return the started project, or else what its files say, with a warning."""
        try:
            return self.bootstrap.project
        except ConfigurationError as error:
            warning = "The project does not start, so this is only what its readable files say."
            click.echo(f"{error}\n\n{warning}\n", err=True)
            return self.files_only()

    def files_only(self) -> Project:
        """Return the project as its files describe it, even if it cannot start."""
        problems = Problems()
        return load_project(Reader(self.root, problems), {}, problems)

    def close(self) -> None:
        if "bootstrap" in vars(self):
            self.bootstrap.close()


@contextlib.contextmanager
def starting() -> Iterator[None]:
    """Run a project's start-up code. What it prints must not end up in a command's output."""
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    except ConfigurationError:
        raise
    except (Exception, SystemExit) as error:
        cause = f"Starting the project failed with {cause_of(error)}"
        fix = "Fix that code. `forecourt --traceback check` shows the whole trace."
        problem = Problem("error", None, cause, fix, tuple(places_of(error)))
        raise ConfigurationError([problem]) from error


def _run_bootstrap(file: Path) -> object:
    """Import it as the entry points do, so that code which imports it gets the same Bootstrap."""
    package = importlib.util.find_spec("app")
    if package and str(file.parent) in (package.submodule_search_locations or ()):
        return getattr(importlib.import_module("app.bootstrap"), "bootstrap", None)
    return runpy.run_path(str(file), run_name="app.bootstrap").get("bootstrap")
