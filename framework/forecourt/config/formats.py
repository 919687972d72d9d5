"""File formats are msgspec Structs: one definition validates a file and gives its JSON Schema."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, get_args, get_origin

import msgspec
from msgspec import Meta, Struct

from forecourt.config.merge import Source, dotted
from forecourt.config.problems import Origin, Problems, suggest

Reference = Annotated[str, Meta(description='A class or function, as "package.module:Name".')]

_INVALID = object()


class Format(Struct, forbid_unknown_fields=True, kw_only=True):
    """The base of a file format. Give every field a default: a file may set just one of them."""


class EntryFormat(Format):
    """An entry of an ordered list."""

    class_: Reference = msgspec.field(default="", name="class")
    order: Annotated[int, Meta(description="Lower comes first.")] = 50
    before: Annotated[str, Meta(description="An entry that this one precedes.")] = ""
    after: Annotated[str, Meta(description="An entry that this one follows.")] = ""
    disabled: bool = False
    replace: Annotated[bool, Meta(description="Allows a new `class` for this name.")] = False


class ModuleFile(Format):
    """etc/module.toml"""

    depends: Annotated[list[str], Meta(description="Enabled with it, and loaded first.")] = []
    after: Annotated[list[str], Meta(description="Loaded first, if they are enabled.")] = []
    secrets: Annotated[list[str], Meta(description="Keys that `forecourt setup` fills.")] = []
    events: Annotated[list[str], Meta(description="Events that the module dispatches.")] = []
    strict_config: Annotated[
        bool, Meta(description="Its configuration tables take only the keys that it lists.")
    ] = False


class Validator:
    """Checks documents against formats. What is invalid is reported, and left out of the result."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._fields: dict[type, dict[str, Any]] = {}

    def clean(self, data: Mapping[Any, Any], form: Any, source: Source) -> dict[Any, Any]:
        cleaned: dict[Any, Any] = self._clean(data, form, source, ())
        return cleaned

    def _clean(self, value: Any, form: Any, source: Source, path: tuple[Any, ...]) -> Any:
        if form is Reference and source.python:
            return value
        bare = get_args(form)[0] if get_origin(form) is Annotated else form
        if bare is Any:
            return value
        is_struct = isinstance(bare, type) and issubclass(bare, Struct)
        if not is_struct and get_origin(bare) is not dict:
            return self._leaf(value, form, source, path)
        if not isinstance(value, Mapping):
            example = '{ class = "package.module:Class" }' if bare is EntryFormat else "{ ... }"
            self._problems.error(
                Origin(source.file, dotted(path)),
                f"`{dotted(path)}` must be a table, but it is {value!r}.",
                f"Write it as {dotted(path[-1:])} = {example}.",
            )
            return _INVALID
        table = {}
        for key, child in value.items():
            inner = self._field(bare, source, (*path, key)) if is_struct else get_args(bare)[1]
            if inner is not None:
                table[key] = self._clean(child, inner, source, (*path, key))
        return {key: child for key, child in table.items() if child is not _INVALID}

    def _field(self, struct: type[Struct], source: Source, path: tuple[Any, ...]) -> Any:
        if struct not in self._fields:
            self._fields[struct] = {f.encode_name: f.type for f in msgspec.structs.fields(struct)}
        fields, key = self._fields[struct], path[-1]
        if key not in fields:
            self._problems.error(
                Origin(source.file, dotted(path)),
                f"`{key}` is not a known key here.",
                suggest(str(key), fields, f"Remove it. The known keys are: {', '.join(fields)}."),
            )
        return fields.get(key)

    def _leaf(self, value: Any, form: Any, source: Source, path: tuple[Any, ...]) -> Any:
        try:
            msgspec.convert(value, form)
        except msgspec.ValidationError as error:
            choices = [choice for choice in get_args(form) if isinstance(choice, str)]
            fix = "Give it a value of the expected kind."
            if choices:
                fix = suggest(str(value), choices, f"Use one of: {', '.join(choices)}.")
            self._problems.error(
                Origin(source.file, dotted(path)),
                f"`{dotted(path[-1:])}` cannot be {value!r}: {error}.",
                fix,
            )
            return _INVALID
        return value
