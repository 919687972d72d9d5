"""What is wrong with an application, collected so that one report can list all of it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Origin:
    """Where something was declared: a file, and the key in it."""

    file: str
    key: str = ""

    def __str__(self) -> str:
        return f"{self.file}  {self.key}".rstrip()


@dataclass(frozen=True)
class Problem:
    """One finding of the start-up checks, with its cause, its place and its fix."""

    severity: Severity
    origin: Origin | None
    cause: str
    fix: str
    details: tuple[str, ...] = ()
    areas: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [self.cause]
        if self.origin and not any(str(self.origin) in line for line in self.details):
            lines.append(f"  {self.origin}")
        lines += [f"  {line}" for line in self.details]
        if self.fix:
            lines.append(self.fix)
        if self.areas:
            lines.append("Areas: " + ", ".join(self.areas))
        return "\n".join(lines)


class ConfigurationError(Exception):
    """The application cannot start. `problems` holds every error that was found."""

    def __init__(self, problems: Sequence[Problem], warnings: Sequence[Problem] = ()) -> None:
        super().__init__(tuple(problems))
        self.warnings = tuple(warnings)
        self.problems = tuple(problems)

    def __str__(self) -> str:
        count = len(self.problems)
        heading = f"Found {count} problem{'' if count == 1 else 's'}."
        return "\n\n".join([heading, *map(str, self.problems)])


class Problems:
    """Collects findings. One that turns up in several areas is listed once, with those areas."""

    def __init__(self) -> None:
        self._found: dict[tuple[Origin | None, str], Problem] = {}
        self._areas: tuple[str, ...] = ()

    def in_area(self, area: str) -> Problems:
        """Return a view of the same collection that tags what it adds with `area`."""
        view = Problems()
        view._found, view._areas = self._found, (area,)
        return view

    def error(
        self, origin: Origin | None, cause: str, fix: str, details: Iterable[str] = ()
    ) -> None:
        """Add a finding that stops start-up."""
        self._add(Problem("error", origin, cause, fix, tuple(details)))

    def warn(
        self, origin: Origin | None, cause: str, fix: str, details: Iterable[str] = ()
    ) -> None:
        """Add a likely mistake, which `forecourt check` shows."""
        self._add(Problem("warning", origin, cause, fix, tuple(details)))

    def note(self, origin: Origin | None, cause: str) -> None:
        """Add a fact that is worth knowing and needs no fix."""
        self._add(Problem("note", origin, cause, ""))

    def raise_errors(self) -> None:
        """Raise a ConfigurationError if there is any error."""
        if errors := [problem for problem in self if problem.severity == "error"]:
            raise ConfigurationError(errors, [p for p in self if p.severity != "error"])

    def __iter__(self) -> Iterator[Problem]:
        return iter(self._found.values())

    def _add(self, problem: Problem) -> None:
        key = (problem.origin, problem.cause)
        known = self._found.get(key, problem)
        self._found[key] = replace(known, areas=tuple(dict.fromkeys(known.areas + self._areas)))


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known word that `word` is most likely a misspelling of."""
    matches = difflib.get_close_matches(word, sorted(set(known)), n=1, cutoff=cutoff)
    return matches[0] if matches else None


def suggest(word: str, known: Iterable[str], otherwise: str) -> str:
    """Return a fix that offers the nearest known spelling, or `otherwise` if none is near."""
    match = nearest(word, known)
    return f"Did you mean `{match}`?" if match else otherwise
