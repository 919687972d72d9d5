"""Errors as RFC 9457 problem documents."""

from __future__ import annotations

from typing import Any

import msgspec
import werkzeug

from forecourt import ErrorRenderer, Failure, Request, Response
from forecourt_rest.cors import Cors
from forecourt_rest.media import wants_xml
from forecourt_webapi import error_facts, xml_message


class ProblemRenderer(ErrorRenderer):
    """The error format of the `rest` area."""

    def __init__(self, cors: Cors) -> None:
        self._cors = cors

    def render(self, request: Request, failure: Failure) -> werkzeug.Response:
        """Return the problem document, in JSON unless the request asks for XML."""
        problem = {"type": "about:blank", "title": failure.title, **error_facts(failure)}
        if wants_xml(request):
            text = f'<problem xmlns="urn:ietf:rfc:7807">{_content(problem)}</problem>'
            body, content_type = text.encode(), "application/problem+xml; charset=utf-8"
        else:
            body, content_type = msgspec.json.encode(problem), "application/problem+json"
        response = Response.whole(body, failure.status, content_type)
        response.headers["Vary"] = "Accept"
        if failure.status == 401 and not getattr(failure.exception, "www_authenticate", None):
            response.headers["WWW-Authenticate"] = "Bearer"
        return self._cors.share(request, response)


def _content(value: Any) -> str:
    if isinstance(value, dict):
        return "".join(f"<{name}>{_content(item)}</{name}>" for name, item in value.items())
    if isinstance(value, list):
        return "".join(f"<i>{_content(item)}</i>" for item in value)
    return xml_message(str(value))
