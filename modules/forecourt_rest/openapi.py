"""Describes the routes in OpenAPI 3.1."""

from __future__ import annotations

import dataclasses
import re
from typing import Any

from werkzeug.http import HTTP_STATUS_CODES

from forecourt_rest.json_schema import JsonSchemas, Schema
from forecourt_rest.media import JSON
from forecourt_webapi import Api, Operation, error_code, shapes

_WITH_BODY = ("POST", "PUT", "PATCH")


def openapi(api: Api, server: str) -> dict[str, Any]:
    schemas = JsonSchemas()
    paths: dict[str, dict[str, Any]] = {}
    spellings: dict[str, tuple[str, tuple[str, ...]]] = {}
    for operation in api.operations:
        if route := operation.route:
            # OpenAPI allows one spelling of a path, so the first route names its parameters.
            own = re.sub(r"<(?:path:)?(\w+)>", r"{\1}", route.rule), route.parameters
            path, names = spellings.setdefault(route.outline, own)
            in_path = dict(zip(route.parameters, names, strict=True))
            described = _operation(operation, route.method in _WITH_BODY, in_path, schemas)
            paths.setdefault(path, {})[route.method.lower()] = described
    return {
        "openapi": "3.1.0",
        "info": {"title": api.title, "version": api.version, "description": _introduction(api)},
        "servers": [{"url": server}],
        "tags": [
            {"name": name, "description": service.description}
            for name, service in api.services.items()
            if any(operation.route for operation in service.operations.values())
        ],
        "paths": paths,
        "components": {
            "schemas": {**schemas.components, "Problem": _problem()},
            "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}},
        },
    }


def _introduction(api: Api) -> str:
    return (
        "Bodies are JSON, or XML by `Content-Type` and `Accept`. In a request, a list or a map "
        f"has at most {api.limits.max_list} items, and data is at most {api.limits.max_depth} "
        "levels deep."
    )


def _operation(
    operation: Operation, has_body: bool, in_path: dict[str, str], schemas: JsonSchemas
) -> dict[str, Any]:
    summary, _, rest = operation.description.partition("\n\n")
    is_open = operation.access == "anonymous"
    if not is_open:
        rest = f"{rest}\n\nAccess: `{operation.access}`.".strip()
    fields = operation.parameters.fields
    in_body = [field for field in fields if has_body and field.name not in in_path]
    described: dict[str, Any] = {
        "operationId": f"{operation.service}.{operation.name}",
        "tags": [operation.service],
        "summary": " ".join(summary.split()),
        "description": rest,
        "parameters": [_parameter(f, in_path, schemas) for f in fields if f not in in_body],
        "requestBody": in_body
        and {
            "required": any(field.required for field in in_body),
            "content": {JSON: {"schema": schemas.object(in_body)}},
        },
        "responses": _responses(operation, is_open, schemas),
        "security": [] if is_open else [{"bearer": []}],
    }
    return {key: value for key, value in described.items() if value or key == "security"}


def _parameter(field: shapes.Field, in_path: dict[str, str], schemas: JsonSchemas) -> Schema:
    shape = shapes.bare(field.shape)  # A URL has no null.
    default = None if field.defaults_to_none else field.default
    schema = schemas.field(dataclasses.replace(field, shape=shape, default=default))
    parameter: Schema = {"name": field.name, "in": "query", "required": field.required}
    if "description" in schema:
        parameter["description"] = schema.pop("description")
    if field.name in in_path:
        parameter |= {"name": in_path[field.name], "in": "path", "required": True}
    if shapes.is_simple(shape.inner if isinstance(shape, shapes.ListOf) else shape):
        return parameter | {"schema": schema}
    return parameter | {"content": {JSON: {"schema": schema}}}


def _responses(operation: Operation, is_open: bool, schemas: JsonSchemas) -> dict[str, Any]:
    responses: dict[str, Any] = {"204": {"description": "Done."}}
    if operation.result is not None:
        content = {JSON: {"schema": schemas.of(operation.result)}}
        responses = {"200": {"description": "The result.", "content": content}}
    causes: dict[str, list[str]] = {"400": ["`invalid_input`: A field is missing or wrong."]}
    if not is_open:
        causes["401"] = ["`unauthorized`: There is no valid token."]
        causes["403"] = ["`forbidden`: The token has too little access."]
    for cls in operation.errors:
        status = cls.code or 500
        is_own = not cls.__module__.startswith("werkzeug")
        cause = cls.description if is_own else f"{HTTP_STATUS_CODES.get(status)}."
        causes.setdefault(str(status), []).append(f"`{error_code(cls, status)}`: {cause}")
    causes["default"] = ["Any other failure."]
    problem = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return responses | {
        status: {"description": "\n\n".join(lines), "content": problem}
        for status, lines in sorted(causes.items())
    }


def _problem() -> Schema:
    text = {"type": "string"}
    wrong_field = {
        "type": "object",
        "properties": {"field": text, "message": text},
        "required": ["field", "message"],
    }
    return {
        "title": "Problem",
        "description": "A failure, as RFC 9457 has it.",
        "type": "object",
        "properties": {
            "type": text,
            "title": text,
            "status": {"type": "integer"},
            "code": text | {"description": "A stable word for programs to branch on."},
            "detail": text,
            "errors": {"type": "array", "items": wrong_field},
            "report_id": text | {"description": "Finds an unexpected error in the server's log."},
        },
        "required": ["type", "title", "status", "code", "detail"],
    }
