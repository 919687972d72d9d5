"""Loads a project: its modules and its layers of configuration."""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from forecourt.config.environment import environment_documents
from forecourt.config.keys import KeyChecker
from forecourt.config.merge import Document, Merged, Source, merge
from forecourt.config.modules import Module, load_modules
from forecourt.config.problems import Origin, Problems, suggest
from forecourt.config.reader import Reader
from forecourt.config.values import Config

CORE = Path(__file__).parent.parent
MODES = ("default", "developer", "production")


@dataclass(frozen=True)
class Project:
    """The folder that an application runs from, its enabled modules and its configuration."""

    root: Path
    modules: tuple[Module, ...]
    config: Config

    @property
    def mode(self) -> str:
        """One of "developer", "default" and "production"."""
        return str(self.config["mode"])

    @property
    def var(self) -> Path:
        """The folder for run-time data. Whoever writes there creates it."""
        return self.root / str(self.config["paths.var"])

    @property
    def pub(self) -> Path:
        """The folder under which static files and media are published."""
        return self.root / str(self.config["paths.pub"])

    def has_module(self, name: str) -> bool:
        """Say whether a module is enabled."""
        return any(module.name == name for module in self.modules)

    def missing_secrets(self) -> dict[str, str]:
        """Return each unset secret's key, with a module that needs it."""
        wanted = {key: module.name for module in self.modules[::-1] for key in module.secrets}
        return {key: name for key, name in wanted.items() if not self.config.get(key)}


def load_project(reader: Reader, overrides: Mapping[str, Any], problems: Problems) -> Project:
    """Read a project's configuration and find its modules. Imports none of them."""
    root = reader.root
    _extend_import_path(root)

    def document(path: Path, module: Module | None = None) -> list[Document]:
        label = reader.label(path)
        source = Source(label, module.name, module.follows) if module else Source(label)
        return [Document(source, reader.read(path, Any, source))] if path.is_file() else []

    def layered(files: list[Document], found: Problems) -> Merged:
        variables = environment_documents(os.environ, merge(files, Problems()), found)
        return merge(
            [*files, *variables, Document(Source("the config argument"), overrides)], found
        )

    core = document(CORE / "etc/config.toml")
    own = document(root / "etc/config.toml") + document(root / "etc/env.toml")
    # Which modules are on must be known before their own configuration can be read.
    modules = load_modules(layered(core + own, Problems())["modules"], reader, problems)
    defaults = [found for m in modules for found in document(m.path / "etc/config.toml", m)]
    merged = layered(core + defaults + own, problems)

    strict = {module.name for module in modules if module.strict_config}
    checker = KeyChecker({d.source for d in core + defaults}, strict, problems, merged)
    checker.check(merged, closed=False)
    _check_switches(defaults, problems)
    project = Project(root, modules, Config(merged))
    if project.mode not in MODES:
        fix = suggest(project.mode, MODES, f"Use one of: {', '.join(MODES)}.")
        problems.error(merged["mode"].origin, f'"{project.mode}" is not a mode.', fix)
    return project


def _extend_import_path(root: Path) -> None:
    if (root / "modules").is_dir() and str(root / "modules") not in sys.path:
        sys.path.insert(0, str(root / "modules"))
    if (root / "app").is_dir() and str(root) not in sys.path:
        sys.path.append(str(root))
    importlib.invalidate_caches()


def _check_switches(defaults: Iterable[Document], problems: Problems) -> None:
    for source, data in defaults:
        if "modules" in data:
            problems.error(
                Origin(source.file, "modules"),
                "A module's configuration cannot switch modules on or off.",
                "List what it needs under `depends` in its etc/module.toml.",
            )
