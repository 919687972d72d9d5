"""The pytest plugin, which pytest loads by itself wherever Forecourt is installed."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pytest

from forecourt.app.setup import Setup
from forecourt.config.problems import Problems
from forecourt.config.project import load_project
from forecourt.config.reader import Reader
from forecourt.testing.application import TestApplication, write_files


@pytest.fixture
def forecourt_app(
    tmp_path_factory: pytest.TempPathFactory,
) -> Iterator[Callable[..., TestApplication]]:
    """Make applications for this test: from a project's folder, from `files`, or from `configure`.

    Each has a secret, a var/ and a pub/ of its own, and the default database and store in that
    var/, so a test leaves the project's data alone.
    `modules` names installed modules to enable.
    """
    made: list[TestApplication] = []
    temporary: list[Path] = []

    def make(
        root: str | Path | None = None,
        *,
        files: Mapping[str, str | bytes] | None = None,
        modules: tuple[str, ...] | list[str] = (),
        config: Mapping[str, Any] | None = None,
        configure: Callable[[Setup], object] | None = None,
    ) -> TestApplication:
        if root is not None and files:
            raise TypeError("Give a project's `root` or `files` to write, and not both.")
        for earlier in temporary:
            _forget_imports(earlier)
        folder = write_files(tmp_path_factory.mktemp("project").resolve(), files or {})
        temporary.append(folder)
        defaults: dict[str, Any] = {
            **(_default_urls(Path(root)) if root else {}),
            "paths": {"var": str(folder / "var"), "pub": str(folder / "pub")},
            "security": {"secret": "only for tests, and long enough to pass for a real one"},
            "modules": dict.fromkeys(modules, True),
        }
        merged = {**defaults, **(config or {})}
        for table in defaults:
            merged[table] = {**defaults[table], **merged[table]}
        made.append(TestApplication(Path(root or folder), merged, configure))
        return made[-1]

    yield make
    with contextlib.ExitStack() as stack:  # One failing clean-up does not skip the others.
        for folder in temporary:
            stack.callback(_forget_imports, folder)
        for application in made:
            stack.callback(application.close)


def _default_urls(root: Path) -> dict[str, Any]:
    """Undo the project's `db.url` and its like: they lead to real data."""
    problems = Problems()
    project = load_project(Reader(root.resolve(), problems), {}, problems)
    strict = {module.name for module in project.modules if module.strict_config}
    return {
        name: {"url": default.value}
        for name, table in project.config._merged.items()
        for default in table["url"].history[:1]
        if default.source.module in strict
    }


def _forget_imports(folder: Path) -> None:
    """Let the next test write a module of the same name."""
    inside = f"{folder}/"
    names = {child.stem for child in (*folder.glob("*"), *folder.glob("modules/*"))}
    for package in names & sys.modules.keys():
        module = sys.modules[package]
        places = [*getattr(module, "__path__", ()), getattr(module, "__file__", "")]
        if any(str(place).startswith(inside) for place in places):
            for name in [name for name in sys.modules if name.partition(".")[0] == package]:
                del sys.modules[name]
    sys.path[:] = [entry for entry in sys.path if not f"{entry}/".startswith(inside)]
