"""Loads a project: its modules and its layers of configuration."""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from forecourt.config.environment import environment_documents, kind_of
from forecourt.config.merge import Document, Merged, Source, dotted, merge
from forecourt.config.modules import Module, load_modules
from forecourt.config.problems import Origin, Problems, nearest, suggest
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
    checker = _KeyChecker({d.source for d in core + defaults}, strict, problems)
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


@dataclass
class _KeyChecker:
    """Holds overrides to the keys and kinds of the defaults, in the tables that ask for that."""

    defaults: Collection[Source]
    strict_modules: Collection[str]
    problems: Problems

    def check(self, table: Merged, closed: bool) -> None:
        known = [key for key, item in table.items() if item.history[0].source in self.defaults]
        for key, item in table.items():
            first = item.history[0]
            if key not in known:
                self._unknown(key, item, known, closed)
                continue
            strict = first.source.module is None or first.source.module in self.strict_modules
            if strict and not _fits(item.value, first.value):
                self.problems.error(
                    item.origin,
                    f"`{dotted(first.path)}` must be {kind_of(first.value)}, "
                    f"but it is {kind_of(item.value)}.",
                    f"Write it like its default, which is {first.value!r}.",
                )
                # The remaining checks go on with the default.
                restored = merge([Document(first.source, {key: first.value})], Problems())[key]
                item.history, item.children = restored.history, restored.children
            elif item.children is not None:
                self.check(item, closed=strict and bool(first.value))

    def _unknown(self, key: str, item: Merged, known: list[str], closed: bool) -> None:
        name = dotted(item.history[-1].path)
        head, dot, rest = str(key).partition(".")
        if dot and head in known:
            cause = f"{name} is one key with a dot in it, so it does not override `{key}`."
            fix = f"Put `{rest}` in the table `{head}`, or in TOML drop the quotes."
            self.problems.error(item.origin, cause, fix)
        elif closed:
            fix = suggest(key, known, f"Remove it. The known keys are: {', '.join(known)}.")
            self.problems.error(item.origin, f"`{name}` is not a known configuration key.", fix)
        elif close := nearest(str(key), known, cutoff=0.75):
            cause = f"No module declares the configuration key `{name}`."
            self.problems.warn(item.origin, cause, f"Did you mean `{close}`?")


def _fits(value: Any, default: Any) -> bool:
    return kind_of(value) == kind_of(default) or (type(default), type(value)) == (float, int)
