"""The front controller of the `soap` area."""

from __future__ import annotations

from collections.abc import Collection

import werkzeug
from werkzeug.exceptions import BadRequest, MethodNotAllowed, UnsupportedMediaType

from forecourt import Area, Config, Request, Response, Result, suggest
from forecourt_soap.descriptions import Descriptions
from forecourt_soap.endpoints import Endpoints
from forecourt_soap.envelope import SOAP_11, SOAP_12, payload, version_of
from forecourt_soap.faults import OPERATION, VERSION
from forecourt_webapi import Api, Caller, XmlParser

_METHODS = ("GET", "HEAD", "OPTIONS", "POST")
_MEDIA_TYPES = (SOAP_11.media_type, SOAP_12.media_type, "application/xml")
_USUAL_TYPES = (SOAP_11.content_type, SOAP_12.content_type)


class SoapController:
    """Answers `/soap[/<site>|/all]`: a GET with a description, and a POST with a call."""

    def __init__(
        self,
        area: Area,
        api: Api,
        endpoints: Endpoints,
        caller: Caller,
        descriptions: Descriptions,
        config: Config,
    ) -> None:
        self._start = len(area.prefix) + 1
        self._endpoints = endpoints.by_tag
        self._caller = caller
        self._descriptions = descriptions
        self._parser = XmlParser(api.limits)
        self._understood = frozenset(config["soap.understood_headers"])
        self._usual_queries = {f"services={name}": (name,) for name in api.services}

    def dispatch(self, request: Request) -> Result | werkzeug.Response:
        """Return the answer. A failure is raised, so that the scope rolls back."""
        if site := request.path[self._start :].removesuffix("/"):
            self._caller.select_site(site)
        if request.method == "POST":
            return self._call(request)
        if request.method not in _METHODS:
            raise MethodNotAllowed(_METHODS, "POST a call, or GET ?wsdl or ?wsdl_list.")
        if request.method == "OPTIONS":
            return Response(status=204, headers={"Allow": ", ".join(_METHODS)})
        return self._descriptions.answer(request, site)

    def _call(self, request: Request) -> Response:
        environ = request.environ
        charset = _charset(request)
        root = self._parser.parse(request.get_data(), charset)
        version = environ[VERSION] = version_of(root)
        element = payload(root, version, self._understood)
        query = environ.get("QUERY_STRING", "")
        services = self._usual_queries.get(query) or self._descriptions.chosen(request)
        endpoint = self._endpoints.get(element.tag)
        if endpoint is None or endpoint.operation.service not in services:
            raise self._no_operation(element.tag[:200], services)
        operation = environ[OPERATION] = endpoint.operation
        self._caller.require(operation.access)
        arguments = endpoint.arguments(element)
        if operation.forced:
            arguments |= self._caller.forced(operation)
        reply = endpoint.reply(operation.call(arguments))
        return Response.whole(version.wrap(reply), 200, version.content_type)

    def _no_operation(self, tag: str, services: Collection[str]) -> BadRequest:
        fix = "The WSDL lists the operations, and their namespace."
        if self._descriptions.are_open:
            tags = [t for t, each in self._endpoints.items() if each.operation.service in services]
            named = [known for known in tags if known.endswith("}" + tag.rpartition("}")[2])]
            fix = f"Did you mean `{named[0]}`?" if named else suggest(tag, tags, fix)
        return BadRequest(f"There is no operation `{tag}` at this address. {fix}")


def _charset(request: Request) -> str | None:
    """Return the charset that the request declares, or refuse it if it is not plain XML."""
    if "HTTP_CONTENT_ENCODING" in request.environ and request.content_encoding != "identity":
        raise UnsupportedMediaType("A compressed body is not accepted. Send it as it is.")
    if request.environ.get("CONTENT_TYPE") in _USUAL_TYPES:
        return "utf-8"
    if request.mimetype not in _MEDIA_TYPES:
        raise UnsupportedMediaType("Send SOAP 1.1 as text/xml, and 1.2 as application/soap+xml.")
    return request.mimetype_params.get("charset")
