"""Describes shapes in JSON Schema 2020-12."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

import msgspec

from forecourt_webapi import plain_default, shapes

Schema = dict[str, Any]

_SCALARS: Mapping[type, Schema] = {
    str: {"type": "string"},
    int: {"type": "integer", "format": "int64"},
    float: {"type": "number", "format": "double"},
    bool: {"type": "boolean"},
    Decimal: {
        "type": "string",
        "format": "decimal",
        "pattern": r"^[+-]?[0-9]+(\.[0-9]+)?$",
        "examples": ["12.50"],
    },
    date: {"type": "string", "format": "date"},
    datetime: {"type": "string", "format": "date-time"},
    UUID: {"type": "string", "format": "uuid"},
    bytes: {"type": "string", "format": "byte", "contentEncoding": "base64"},
}
_KEYWORDS = {
    "ge": "minimum",
    "gt": "exclusiveMinimum",
    "le": "maximum",
    "lt": "exclusiveMaximum",
    "multiple_of": "multipleOf",
    "min_length": "minLength",
    "max_length": "maxLength",
    "pattern": "pattern",
}


class JsonSchemas:
    """Makes schemas, and collects the named ones that they refer to in `components`."""

    def __init__(self) -> None:
        self.components: dict[str, Schema] = {}

    def of(self, shape: shapes.Shape) -> Schema:
        match shape:
            case shapes.Scalar():
                return _scalar(shape)
            case shapes.Nullable():
                return {"anyOf": [self.of(shape.inner), {"type": "null"}]}
            case shapes.ListOf():
                return {"type": "array", "items": self.of(shape.inner), **_sizes(shape, "Items")}
            case shapes.MapOf():
                schema = {"type": "object", "additionalProperties": self.of(shape.inner)}
                keys = {"propertyNames": _scalar(shape.key)} if shape.key.rules else {}
                return schema | keys | _sizes(shape, "Properties")
            case shapes.Choice() if not shape.name:
                return _choice(shape)
        if shape.name not in self.components:
            named = self.components[shape.name] = {"title": shape.name}
            named |= {"description": shape.description} if shape.description else {}
            named |= (
                _choice(shape) if isinstance(shape, shapes.Choice) else self.object(shape.fields)
            )
        return {"$ref": f"#/components/schemas/{shape.name}"}

    def object(self, fields: Iterable[shapes.Field]) -> Schema:
        fields = list(fields)
        properties = {field.name: self.field(field) for field in fields}
        required = [field.name for field in fields if field.required]
        schema = {"type": "object", "properties": properties, "additionalProperties": False}
        return schema | ({"required": required} if required else {})

    def field(self, field: shapes.Field) -> Schema:
        schema = self.of(field.shape)
        if field.description:
            schema["description"] = f"{field.description} {schema.get('description', '')}".strip()
        if field.examples:
            schema["examples"] = msgspec.to_builtins(list(field.examples))
        if field.computed:
            schema["readOnly"] = True
        if (default := plain_default(field)) is not msgspec.UNSET:
            schema["default"] = default
        return schema


def _choice(shape: shapes.Choice) -> Schema:
    return {"type": _SCALARS[shape.cls]["type"], "enum": list(shape.members)}


def _sizes(shape: shapes.ListOf | shapes.MapOf, noun: str) -> Schema:
    return {f"{rule[:3]}{noun}": size for rule, size in shape.rules.items()}


def _scalar(shape: shapes.Scalar) -> Schema:
    rules = {_KEYWORDS[rule]: value for rule, value in shape.rules.items() if rule in _KEYWORDS}
    if shape.cls is int:  # The format says these, and JavaScript would round them.
        rules = {word: value for word, value in rules.items() if value not in shapes.INT_RANGE}
    if shape.cls is bytes:
        rules = {word: -(-size // 3) * 4 for word, size in rules.items()}
    if shape.cls is Decimal and rules:  # JSON Schema cannot bound a string as a number.
        words = ", ".join(f"{word} {value}" for word, value in rules.items())
        rules = {"description": f"Limits: {words}."}
    return _SCALARS[shape.cls] | rules
