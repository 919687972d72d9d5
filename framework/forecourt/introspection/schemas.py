"""JSON Schemas for the TOML files, made from the definitions that validate them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import msgspec

from forecourt.config.declarations import Declarations
from forecourt.config.formats import ModuleFile
from forecourt.config.merge import Merged, Setting
from forecourt.config.project import CORE, MODES, Project
from forecourt.introspection.declared import Data
from forecourt.introspection.modules import list_modules
from forecourt.views.layout_files import LayoutFile
from forecourt.views.themes import ThemeFile

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", list: "array"}


def file_schemas(declarations: Declarations) -> dict[str, Data]:
    """Return a schema for each kind of file that the project reads, by the file's name."""
    formats: dict[str, Any] = {
        "module.toml": ModuleFile,
        "layout.toml": LayoutFile,
        "theme.toml": ThemeFile,
    }
    formats |= declarations.formats
    schemas = {name: _of_format(form) for name, form in formats.items()}
    core = declarations.reader.label(CORE / "etc/config.toml")
    schemas["config.toml"] = _of_config(declarations.project, core)
    return {
        name: {"$schema": _DIALECT} | schemas[name] | {"title": name} for name in sorted(schemas)
    }


def _of_format(form: Any) -> Data:
    schema = msgspec.json.schema(form)
    # Some editors do not follow a reference at the very top.
    if reference := schema.pop("$ref", None):
        schema = schema["$defs"][reference.rpartition("/")[2]] | schema
    return schema


def _of_config(project: Project, core: str) -> Data:
    """Made from the defaults alone, so none of a site's own values is in it."""
    strict = {module.name for module in project.modules if module.strict_config}

    def is_default(setting: Setting) -> bool:
        return setting.source.module is not None or setting.source.file == core

    def describe(item: Merged) -> Data:
        first = item.history[0]
        is_strict = first.source.module is None or first.source.module in strict
        found: Data = {"description": f"From {first.source.module or 'the core'}."}
        if isinstance(first.value, Mapping):
            found["properties"] = properties(item)
            if is_strict:
                found |= {"type": "object", "additionalProperties": not first.value}
        elif type(first.value) in _TYPES:
            found["default"] = [s.value for s in item.history if is_default(s)][-1]
            if is_strict:
                found["type"] = _TYPES[type(first.value)]
        return found

    def properties(table: Merged) -> Data:
        return {key: describe(item) for key, item in table.items() if is_default(item.history[0])}

    known = properties(project.config._merged)
    known["mode"]["enum"] = list(MODES)
    known["modules"]["additionalProperties"] = {"type": "boolean"}
    known["modules"]["properties"] = {
        module["name"]: {"type": "boolean", "description": module["summary"]}
        for module in list_modules(project)
    }
    return {"type": "object", "properties": known}
