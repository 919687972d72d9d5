"""What all areas know about classes: their parameters, and whether they may be autowired."""

from __future__ import annotations

import enum
import sys
import sysconfig
from pathlib import Path
from typing import Any, get_origin

from forecourt.config.declarations import Declarations
from forecourt.di.signatures import Parameter, constructor_parameters, function_parameters


class Catalog:
    def __init__(self, declarations: Declarations) -> None:
        self.config = declarations.project.config
        self._root = declarations.project.root
        self._references = declarations.references
        self._packages = {"forecourt", "__main__", *(m.name for m in declarations.project.modules)}
        self._owned: dict[str, bool] = {}
        self._parameters: dict[Any, tuple[Parameter, ...]] = {}

    def adopt(self, thing: Any) -> None:
        """Count the file that defines `thing` as the project's, unless a library installed it."""
        name = getattr(thing, "__module__", None)
        if name and not _is_installed(_file_of(name)) and not self.disabled_module(thing):
            self._owned[name] = True

    def parameters(self, maker: Any) -> tuple[Parameter, ...]:
        """Return the parameters of a class or a factory."""
        if maker not in self._parameters:
            is_class = isinstance(get_origin(maker) or maker, type)
            read = constructor_parameters if is_class else function_parameters
            self._parameters[maker] = read(maker)
        return self._parameters[maker]

    def is_own(self, cls: type) -> bool:
        """Say whether a class is the core's, an enabled module's or the project's."""
        return self.owns(cls.__module__)

    def owns(self, name: str) -> bool:
        """Say whether a Python module is the core's, an enabled module's or the project's."""
        if name not in self._owned:
            file = _file_of(name)
            self._owned[name] = name.partition(".")[0] in self._packages or (
                file is not None
                and file.is_relative_to(self._root)
                and not _is_installed(file.relative_to(self._root))
                and not self._references.is_disabled(name.partition(".")[0])
            )
        return self._owned[name]

    def disabled_module(self, thing: Any) -> str | None:
        """Return the module that `thing` belongs to, if that module is not enabled."""
        package = str(thing.__module__).partition(".")[0]
        return package if self._references.is_disabled(package) else None


def is_service(annotation: Any) -> bool:
    """Say whether an annotation asks for an object, and not for a plain value."""
    cls = get_origin(annotation) or annotation
    return (
        isinstance(cls, type)
        and cls.__module__ not in _VALUE_MODULES
        and not issubclass(cls, enum.Enum)
    )


_VALUE_MODULES = frozenset(
    {"builtins", "typing", "types", "inspect", "collections.abc", "datetime", "uuid"}
    | {"decimal", "pathlib", "pathlib._local"}
)


def _file_of(module: str) -> Path | None:
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(file).absolute() if file else None


def _is_installed(file: Path | None) -> bool:
    return (
        file is None
        or not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
        or file.is_relative_to(sysconfig.get_path("stdlib"))
    )
