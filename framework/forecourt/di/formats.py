"""The format of di.toml."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from msgspec import Meta

from forecourt.config.declarations import Declarations, ReferenceRules
from forecourt.config.formats import EntryFormat, Format, Reference
from forecourt.config.merge import Source, dotted
from forecourt.config.problems import Origin

Lifetime = Literal["process", "area", "request", "transient"]
DIRECTIVES = frozenset({"object", "config", "literal", "remove"})


class TypeFormat(Format):
    """How a class or a virtual type is built."""

    extends: Reference = ""
    factory: Reference = ""
    lifetime: Lifetime = "area"
    arguments: Annotated[
        dict[str, Any],
        Meta(
            description="Values, or { object = }, { config = }, { literal = }, { remove = true }."
        ),
    ] = {}
    plugins: dict[str, EntryFormat] = {}


class AreaFormat(Format):
    """An area. With neither a front name nor a resolver, no request reaches it."""

    front_name: Annotated[
        str | dict[Literal["config"], str], Meta(description="The first segment of its paths.")
    ] = ""
    resolver: Reference = ""
    require_access: Annotated[bool, Meta(description="Every action must declare `access`.")] = False


class DiFile(Format):
    """etc/di.toml and etc/<area>/di.toml"""

    preferences: dict[str, Reference] = {}
    types: dict[str, TypeFormat] = {}
    lists: dict[str, dict[str, EntryFormat]] = {}
    areas: dict[str, AreaFormat] = {}


def directive(value: Any) -> str | None:
    """Return "object", "config", "literal" or "remove" if `value` is such a table."""
    if isinstance(value, Mapping) and len(value) == 1 and (name := next(iter(value))) in DIRECTIVES:
        return str(name)
    return None


class DiRules(ReferenceRules):
    """Keys that name a class merge by the class, however each file spells it."""

    def __init__(self, declarations: Declarations) -> None:
        super().__init__(declarations.references)
        self._problems = declarations.problems
        modules = declarations.project.modules
        enabled = {module.name for module in modules}
        self._absent = {module.name: set(module.after) - enabled for module in modules}

    def key(self, key: Any, path: tuple[Any, ...], source: Source) -> Any:
        if path not in (("preferences",), ("types",)):
            return key
        origin = Origin(source.file, dotted((*path, key)))
        if isinstance(key, str) and ":" in key:
            package = key.partition(":")[0].partition(".")[0]
            if package in self._absent.get(source.module or "", ()):
                return None
            if self.references.is_disabled(package):
                cause = f"This hits nothing: the module {package} is not enabled."
                self._problems.warn(origin, cause, f"Enable {package}, or list it under `after`.")
                return None
        return self.references.target(key, origin)

    def is_whole(self, table: Mapping[Any, Any], path: tuple[Any, ...]) -> bool:
        if len(path) < 3:
            return False
        is_argument = len(path) > 3 and path[0] == "types" and path[2] == "arguments"
        return (is_argument or path[0] == "areas") and directive(table) is not None
