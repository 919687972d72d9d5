"""One operation over REST: from a request to its arguments, and from its result to a response."""

from __future__ import annotations

from typing import Any

import msgspec
from werkzeug.exceptions import BadRequest

from forecourt import Request, Response
from forecourt_rest.media import JSON, XML, body_format, wants_xml
from forecourt_rest.query import QueryReader
from forecourt_webapi import (
    XSI,
    Api,
    JsonParser,
    Malformed,
    NotXmlText,
    Operation,
    XmlParser,
    XmlReaders,
    XmlWriters,
    text_reader,
)

_encode = msgspec.json.Encoder().encode
_XML_START = f'<?xml version="1.0" encoding="UTF-8"?>\n<result xmlns:xsi="{XSI}"'


class Formats:
    """The parsers, readers and writers that all endpoints share."""

    def __init__(self, api: Api) -> None:
        self.json = JsonParser(api.limits)
        self.xml = XmlParser(api.limits)
        self.query = QueryReader(api)
        self.xml_readers = XmlReaders("")
        self.xml_writers = XmlWriters()


class Endpoint:
    def __init__(self, operation: Operation, formats: Formats) -> None:
        assert operation.route is not None
        self.operation = operation
        self.method, self.rule = operation.route.method, operation.route.rule
        self._formats = formats
        self._from_path = {
            field.name: text_reader(field.shape)
            for field in operation.parameters.fields
            if field.name in operation.route.parameters
        }
        self._read_xml = formats.xml_readers.of(operation.parameters)
        self._write_xml = formats.xml_writers.content(operation.result) if operation.result else str

    def arguments(self, request: Request, from_path: dict[str, str]) -> dict[str, Any]:
        """Return the arguments in the path, the query and the body, or raise a 4xx."""
        environ, formats = request.environ, self._formats
        plain: dict[str, Any] = {}
        for name, text in from_path.items():
            plain[name] = self._from_path[name](text)
        if environ.get("QUERY_STRING"):
            _merge(plain, formats.query.read(request.query_string, self.operation.parameters))
        if self.method == "GET" or not (data := request.get_data()):
            return self.operation.arguments(plain)
        kind, charset = body_format(request)
        if kind == JSON:
            data = formats.json.admit(data, charset)
            if not plain and (arguments := self.operation.quick_arguments(data)) is not None:
                return arguments
            body = formats.json.parse(data)
        else:
            body = self._read_xml(formats.xml.parse(data, charset))
            if type(body) is dict:  # XML reads an absent list as empty, and the query may have it
                body = {name: v for name, v in body.items() if v != [] or name not in plain}
        if type(body) is not dict:
            names = ", ".join(field.name for field in self.operation.parameters.fields) or "(none)"
            raise BadRequest(f"The body must be an object whose keys are parameters: {names}.")
        return self.operation.arguments(_merge(plain, body))

    def response(self, request: Request, result: Any) -> Response:
        if self.operation.result is None:
            return Response(status=204)
        if wants_xml(request):
            response = Response.whole(self._xml(result), 200, f"{XML}; charset=utf-8")
        else:
            response = Response.whole(_encode(result), 200, JSON)
        if self.method == "GET":  # No cache keeps the answers to the other methods.
            response.headers.add("Vary", "Accept")
        return response

    def _xml(self, result: Any) -> bytes:
        if result is None:
            return f'{_XML_START} xsi:nil="true"/>'.encode()
        try:
            return f"{_XML_START}>{self._write_xml(result)}</result>".encode()
        except NotXmlText as error:
            error.code, error.description = 406, f"{error.description} Ask for {JSON}."
            raise


def _merge(plain: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
    for name in plain.keys() & more.keys():
        same = plain[name] == more[name]
        more[name] = plain[name] if same else Malformed("This is given twice, with two values.")
    plain.update(more)
    return plain
