"""Each widget's names and typed arguments, read from its class at start-up."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_type_hints

import msgspec

from forecourt import Entry, Startup, suggest
from forecourt_site import InvalidContent

_REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Signature:
    name: str
    types: Mapping[str, Any]
    defaults: Mapping[str, Any]

    def bind(self, attributes: Mapping[str, str]) -> dict[str, Any]:
        """Return the arguments that a tag's attributes give, or raise InvalidContent."""
        values = {}
        for attribute, text in attributes.items():
            name = attribute.replace("-", "_")
            if name not in self.types:
                fix = suggest(name, self.types, f"Write it like {self.usage()}.")
                raise self._refusal(f"has no argument `{attribute[:80]}`. {fix}")
            kind = self.types[name]
            try:
                given = True if kind is bool and not text else text
                values[name] = msgspec.convert(given, kind, strict=False)
            except msgspec.ValidationError as error:
                raise self._refusal(f"cannot take {attribute}={text[:80]!r}: {error}.") from None
        for name in self.types.keys() - self.defaults.keys() - values.keys():
            raise self._refusal(f"needs `{name}`. Write it like {self.usage()}.")
        return values

    def usage(self) -> str:
        shown = {name: self.defaults.get(name, "…") for name in self.types}
        attributes = "".join(f' {k}="{v}"' for k, v in shown.items() if v is not None)
        return f'<widget type="{self.name}"{attributes}></widget>'

    def _refusal(self, rest: str) -> InvalidContent:
        return InvalidContent(f"The widget `{self.name}` {rest}", "body")


@dataclass(frozen=True)
class Signatures:
    """`by_name` has the aliases too."""

    by_name: Mapping[str, Signature]

    def find(self, name: str) -> Signature:
        if name not in self.by_name:
            names = sorted({signature.name for signature in self.by_name.values()})
            fix = suggest(name, names, f"Set its `type` to one of: {', '.join(names)}.")
            raise InvalidContent(f"There is no widget {name[:80]!r}. {fix}", "body")
        return self.by_name[name]


def read_signatures(startup: Startup) -> Signatures:
    classes = [(e, startup.implementation(e.target)) for e in startup.listed("widgets")]
    usable = [(entry, cls) for entry, cls in classes if cls and hasattr(cls, "render")]
    found = {entry.name: _signature(entry, cls, startup) for entry, cls in usable}
    for entry, cls in usable:
        aliases = getattr(cls, "aliases", ())
        for alias in [aliases] if isinstance(aliases, str) else aliases:
            other = found.setdefault(alias, found[entry.name]).name
            if other != entry.name:
                cause = f"The widgets `{other}` and `{entry.name}` both answer to `{alias}`."
                startup.problems.error(entry.origin, cause, "Remove that alias from one of them.")
    return Signatures(found)


def _signature(entry: Entry, cls: Any, startup: Startup) -> Signature:
    def fault(cause: str, fix: str) -> None:
        startup.problems.error(entry.origin, f"The widget `{entry.name}` {cause}", fix)

    try:
        hints = get_type_hints(cls.render, include_extras=True)
    except NameError as error:
        fault(f"has an annotation that cannot be evaluated: {error}.", "Import it at run time.")
        hints = {}
    types, defaults = {}, {}
    for name, parameter in list(inspect.signature(cls.render).parameters.items())[1:]:
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        types[name] = hints.get(name, str)
        if parameter.default is not _REQUIRED:
            defaults[name] = parameter.default
        if name == "type" or name != name.lower():
            fault(f"has an argument `{name}`.", 'Name it in small letters, and not "type".')
        if isinstance(msgspec.inspect.type_info(types[name]), msgspec.inspect.CustomType):
            fix = "Use a plain type such as str, int or date. The constructor takes services."
            fault(f"has an argument `{name}` that an attribute cannot give.", fix)
    return Signature(entry.name, types, defaults)
