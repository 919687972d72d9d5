"""Reads the webapi.toml files at start-up."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any

import msgspec
from msgspec import Meta

from forecourt import Format, Merged, Reference, Startup
from forecourt_webapi.docstrings import own_docstring, split_docstring
from forecourt_webapi.limits import read_limits
from forecourt_webapi.operations import ACCESS, ACCESS_FIX, OperationReader, signature
from forecourt_webapi.services import Api, Operation, Service

_SERVICE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


class OperationFormat(Format):
    """An operation, under the name of its method."""

    route: Annotated[str, Meta(description='Such as "GET /V1/products/<sku>".')] = ""
    access: Annotated[str, Meta(description='"anonymous", "authenticated" or a resource.')] = ""
    force: Annotated[
        dict[str, str], Meta(description='Parameters from the caller: "name" or "claims.<key>".')
    ] = {}
    errors: Annotated[list[Reference], Meta(description="Errors for the descriptions.")] = []
    disabled: bool = False


class ServiceFormat(Format):
    """A class or an interface, and those of its methods that can be called."""

    class_: Reference = msgspec.field(default="", name="class")
    operations: dict[str, OperationFormat] = {}
    disabled: bool = False


class WebApiFile(Format):
    """etc/webapi.toml"""

    services: dict[str, ServiceFormat] = {}


def read_api(startup: Startup) -> Api:
    """Check and prepare this area's services, and provide them as its Api."""
    config, limits = startup.config, read_limits(startup)
    if not ACCESS.fullmatch(descriptions := str(config["webapi.descriptions"])):
        cause = f'`webapi.descriptions` cannot be "{descriptions}".'
        startup.problems.error(config.origin("webapi.descriptions"), cause, ACCESS_FIX)
    reader = OperationReader(startup, limits)
    services = {
        name: service
        for name, item in _live(startup.merged("webapi.toml", WebApiFile)["services"])
        if (service := _service(startup, reader, name, item)) and service.operations
    }
    api = Api(config["webapi.title"], config["webapi.version"], descriptions, limits, services)
    _check_routes(startup, api)
    startup.provide(Api, api)
    return api


def _live(table: Merged) -> Iterator[tuple[str, Merged]]:
    return ((name, item) for name, item in table.items() if not item.get("disabled"))


def _service(startup: Startup, reader: OperationReader, name: str, item: Merged) -> Service | None:
    if not _SERVICE_NAME.fullmatch(name):
        fix = "Use letters, digits, `_` and `-`, and start with a letter."
        startup.problems.error(item.origin, f"A service cannot be called `{name}`.", fix)
    if not item.get("class"):
        fix = 'Add class = "package.module:Class", or check the spelling of its name.'
        startup.problems.error(item.origin, f"The service `{name}` has no `class`.", fix)
        return None
    origin = item["class"].origin
    if (key := startup.load(item["class"].value, origin)) is None:
        return None
    lookup: Callable[[], Any] = startup.require(key, origin)
    built = startup.implementation(key)
    if (cls := key if isinstance(key, type) else built) is None:
        return None
    operations = {}
    for method, entry in _live(item["operations"]):
        if operation := reader.read(name, cls, method, entry, lookup):
            operations[method] = operation
            if built is not None and built is not cls:
                _check_replacement(startup, operation, cls, built)
    return Service(name, cls, split_docstring(own_docstring(cls))[0], operations)


def _check_replacement(startup: Startup, operation: Operation, cls: type, built: type) -> None:
    name = operation.name
    declared = signature(cls, name).parameters
    try:
        signature(built, name).bind(**declared)
    except (AttributeError, TypeError) as error:
        startup.problems.error(
            operation.origin,
            f"{built.__name__} stands in for {cls.__name__}, but cannot take the call: {error}.",
            f"Give it the method {name}({', '.join(['self', *declared])}).",
        )


def _check_routes(startup: Startup, api: Api) -> None:
    taken: dict[tuple[str, str], Operation] = {}
    for operation in api.operations:
        if (route := operation.route) is None:
            continue
        first = taken.setdefault((route.method, route.outline), operation)
        if first is not operation:
            startup.problems.error(
                operation.origin,
                f"{first.service}.{first.name} and {operation.service}.{operation.name} both "
                f"answer {route.method} {route.rule}.",
                "Give one of them another route, or set `disabled = true` on it.",
                [str(first.origin), str(operation.origin)],
            )
