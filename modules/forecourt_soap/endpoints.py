"""Operations as SOAP calls them, by the element in the Body."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import msgspec

from forecourt import Startup
from forecourt_soap.names import fault_names, namespace_of, response_name
from forecourt_webapi import Operation, Service, XmlReaders, XmlWriters, read_api, shapes

_encode = msgspec.json.Encoder().encode


class Endpoint:
    def __init__(self, operation: Operation, readers: XmlReaders, writers: XmlWriters) -> None:
        self.operation = operation
        self._read = readers.of(operation.parameters)
        self._is_flat = all(shapes.is_simple(field.shape) for field in operation.parameters.fields)
        self._write = writers.element("result", operation.result) if operation.result else None
        name = response_name(operation)
        self._start = f'<{name} xmlns="{namespace_of(operation.service)}">'
        self._end = f"</{name}>"

    def arguments(self, element: Any) -> dict[str, Any]:
        plain = self._read(element)
        if plain is None:  # PHP marks a call with no arguments as nil.
            plain = {}
        if not self._is_flat:
            try:  # msgspec builds records from JSON faster than Python can from dicts.
                data = _encode(plain)
            except TypeError:  # Something is malformed, and the converters will say what.
                data = b""
            if (arguments := self.operation.quick_arguments(data)) is not None:
                return arguments
        return self.operation.arguments(plain)

    def reply(self, result: Any) -> str:
        return f"{self._start}{self._write(result) if self._write else ''}{self._end}"


@dataclass(frozen=True)
class Endpoints:
    by_tag: Mapping[str, Endpoint]


class PrepareSoap:
    """The area's start-up step."""

    def run(self, startup: Startup) -> None:
        by_tag, writers = {}, XmlWriters()
        for service in read_api(startup).services.values():
            _check_names(startup, service)
            namespace = namespace_of(service.name)
            readers = XmlReaders(namespace)
            for name, operation in service.operations.items():
                by_tag[f"{{{namespace}}}{name}"] = Endpoint(operation, readers, writers)
        startup.provide(Endpoints, Endpoints(by_tag))


def _check_names(startup: Startup, service: Service) -> None:
    operations = service.operations.values()
    taken = {name for each in operations for name in (response_name(each), *fault_names(each))}
    for operation in operations:
        if operation.name in taken:
            cause = f"SOAP needs the name `{operation.name}` for a reply or a fault."
            startup.problems.error(operation.origin, cause, "Rename the method.")
