"""Parses and validates each of an application's files once."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from forecourt.config.files import read_toml
from forecourt.config.formats import Validator
from forecourt.config.merge import Source
from forecourt.config.problems import ConfigurationError, Problems


class Reader:
    def __init__(self, root: Path, problems: Problems) -> None:
        self.root = root
        self.validator = Validator(problems)
        self._problems = problems
        self._parsed: dict[Path, dict[str, Any]] = {}

    def read(self, path: Path, form: Any, source: Source) -> dict[str, Any]:
        """Return the valid part of a TOML file, and report the rest."""
        if path not in self._parsed:
            try:
                data = read_toml(path, source.file)
            except ConfigurationError as error:
                data = {}
                for problem in error.problems:
                    self._problems.error(problem.origin, problem.cause, problem.fix)
            self._parsed[path] = self.validator.clean(data, form, source)
        return self._parsed[path]

    def was_read(self, path: Path) -> bool:
        return path in self._parsed

    def label(self, path: Path) -> str:
        """Name a file for people: from the project's root, or else from its package."""
        text, inside = path.as_posix(), self.root.as_posix().rstrip("/") + "/"
        if text.startswith(inside) or "site-packages/" in text:
            return text.rpartition("site-packages/")[2].removeprefix(inside)
        packages = [folder for folder in path.parents if (folder / "__init__.py").is_file()]
        return path.relative_to(packages[-1].parent).as_posix() if packages else text
