"""Turns "package.module:Name" into the thing that it names, or says why it cannot."""

from __future__ import annotations

import importlib
import pkgutil
import sys
import traceback
from collections.abc import Collection
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from forecourt.config.modules import find_installed
from forecourt.config.problems import Origin, Problems, nearest


@dataclass(frozen=True, eq=False)
class Given:
    """A ready-made object, standing where a file would name a class."""

    value: Any

    def __repr__(self) -> str:
        named = self.value if hasattr(self.value, "__qualname__") else type(self.value)
        return f"{named.__module__}:{named.__qualname__} (given)"


class _Unloadable(Exception):
    """Carries the cause, the fix and the lines of detail."""


class References:
    """Loads references for one application, and reports those that fail."""

    def __init__(self, enabled: Collection[str], problems: Problems) -> None:
        self._enabled = enabled
        self._problems = problems
        self._loaded: dict[str, Any] = {}
        self._disabled: dict[str, bool] = {}

    def load(self, reference: Any, origin: Origin) -> Any:
        """Return what `reference` names, or None after reporting why not."""
        try:
            return self._load(reference)
        except _Unloadable as error:
            self._problems.error(origin, *error.args)
            return None

    def find(self, reference: Any) -> Any:
        """Return what `reference` names, or None, without reporting anything."""
        try:
            return self._load(reference)
        except _Unloadable:
            return None

    def require(self, reference: str) -> Any:
        """Return what `reference` names, or raise a ConfigurationError. For after start-up."""
        problems = Problems()
        found = References(self._enabled, problems).load(reference, Origin(reference))
        problems.raise_errors()
        return found

    def module(self, name: str, origin: Origin) -> ModuleType | None:
        """Import a Python module, or return None after reporting why it fails."""
        try:
            return _import(name)
        except _Unloadable as error:
            self._problems.error(origin, *error.args)
            return None

    def target(self, reference: Any, origin: Origin) -> Any:
        """Like `load`, where a class or the name of a virtual type is wanted."""
        if isinstance(reference, str) and ":" not in reference and "." not in reference:
            return reference
        found = self.load(reference, origin)
        if found is None or isinstance(found, (type, Given)) or hasattr(found, "__origin__"):
            return found
        self._problems.error(
            origin,
            f"{reference} is a {type(found).__name__}, where a class is needed.",
            "Name a class. A function that makes an object goes in a type's `factory`.",
        )
        return None

    def same(self, first: Any, second: Any) -> bool:
        """Say whether two values are equal, or are two spellings of one class."""
        if type(first) is type(second) and first == second:
            return True
        try:
            return self._load(first) is self._load(second)
        except _Unloadable:
            return False

    def is_disabled(self, package: str) -> bool:
        """Say whether `package` is a Forecourt module that this application leaves off."""
        if package not in self._disabled:
            off = package not in self._enabled and find_installed(package) is not None
            self._disabled[package] = off
        return self._disabled[package]

    def _load(self, reference: Any) -> Any:
        if not isinstance(reference, str):
            return reference
        if reference not in self._loaded:
            self._loaded[reference] = self._resolve(reference)
        return self._loaded[reference]

    def _resolve(self, reference: str) -> Any:
        name, colon, attributes = reference.partition(":")
        if not colon or not all(part.isidentifier() for part in f"{name}.{attributes}".split(".")):
            head, dot, tail = reference.rpartition(".")
            form = f"{head}:{tail}" if dot and not colon else "package.module:Name"
            raise _Unloadable(f'"{reference}" is not a reference.', f'Write it as "{form}".')
        package = name.partition(".")[0]
        if self.is_disabled(package):
            raise _Unloadable(
                f"{reference} belongs to the module {package}, which is not enabled.",
                f"Add {package} to `depends`, or set `{package} = true` under [modules].",
            )
        found: Any = _import(name)
        for attribute in attributes.split("."):
            if not hasattr(found, attribute):
                close = nearest(attribute, (n for n in dir(found) if not n.startswith("_")))
                fix = f"Did you mean `{name}:{close}`?" if close else f"Define it in {name}."
                raise _Unloadable(f"{reference} does not exist: {name} has no `{attribute}`.", fix)
            found = getattr(found, attribute)
        return found


def _import(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except (Exception, SystemExit) as error:
        missing = error.name if isinstance(error, ModuleNotFoundError) else None
        if missing and f"{name}.".startswith(f"{missing}."):
            parent, dot, last = missing.rpartition(".")
            search = getattr(sys.modules.get(parent), "__path__", []) if parent else None
            close = nearest(last, (found.name for found in pkgutil.iter_modules(search)))
            fix = f"Did you mean `{parent}{dot}{close}`?" if close else "Create or install it."
            raise _Unloadable(f"There is no Python module {missing}.", fix) from None
        raise _Unloadable(
            f"Importing {name} failed with {type(error).__name__}: {error}",
            "Fix that code: nothing that fails to import is skipped.",
            _place(error),
        ) from None


def _place(error: BaseException) -> list[str]:
    if isinstance(error, SyntaxError):
        return [f"{error.filename}, line {error.lineno}"]
    frames = [
        f for f in traceback.extract_tb(error.__traceback__)[1:] if "importlib" not in f.filename
    ]
    return [f"{frame.filename}, line {frame.lineno}: {frame.line}" for frame in frames[-3:]]
