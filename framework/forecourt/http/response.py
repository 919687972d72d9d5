"""The response: werkzeug's, with a short cut for one that nobody looks into."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Any

import werkzeug
from werkzeug.datastructures import Headers
from werkzeug.http import HTTP_STATUS_CODES

from forecourt.http.lazy import lazy

HeaderList = list[tuple[str, str]]

_STATUS_LINES: Mapping[int, str] = MappingProxyType(
    {
        code: f"{code} {reason.upper()}"
        for code, reason in HTTP_STATUS_CODES.items()
        if code >= 200 and code not in (204, 304)
    }
)


class Response(werkzeug.Response):
    """A werkzeug response."""

    direct_passthrough = False
    _whole: tuple[bytes, int, str]

    @classmethod
    def whole(cls, body: bytes, status: int, content_type: str) -> Response:
        """Return `Response(body, status, content_type=content_type)`, made ten times as fast."""
        if status not in _STATUS_LINES or not content_type.isprintable():
            return cls(body, status, content_type=content_type)
        # Nothing else is set until it is read, so `unpack` can tell that nothing was changed.
        response = cls.__new__(cls)
        response._whole = (body, status, content_type)
        return response

    @staticmethod
    def peek(response: werkzeug.Response, name: str) -> str | None:
        """Return a header of any response, or None, without undoing what makes `whole` fast."""
        if len(response.__dict__) == 1 and name.lower() not in ("content-type", "content-length"):
            return None
        return response.headers.get(name)

    @lazy
    def headers(self) -> Headers:
        headers = Headers()
        body, _, content_type = self._whole
        headers._list = [("Content-Type", content_type), ("Content-Length", str(len(body)))]
        return headers

    @lazy
    def response(self) -> list[bytes]:
        return [self._whole[0]]

    @lazy
    def _status_code(self) -> int:
        return self._whole[1]

    @lazy
    def _status(self) -> str:
        return _STATUS_LINES[self._whole[1]]

    @lazy
    def _on_close(self) -> list[Callable[[], Any]]:
        return []


def unpack(
    response: werkzeug.Response, environ: dict[str, Any]
) -> tuple[str, HeaderList, Iterable[bytes], Callable[[], None] | None]:
    """Return what to send: the status, the headers, the body, and what closes it, if anything."""
    state = response.__dict__
    is_head = environ.get("REQUEST_METHOD") == "HEAD"
    if len(state) == 1:
        body, code, content_type = state["_whole"]
        headers = [("Content-Type", content_type), ("Content-Length", str(len(body)))]
        return _STATUS_LINES[code], headers, [] if is_head else [body], None

    if "_whole" in state and response.status_code in _STATUS_LINES and not state.get("_on_close"):
        chunks: Any = response.response
        headers = list(response.headers)
        names = {name.lower() for name, _ in headers}
        is_plain = "content-length" in names and names.isdisjoint(("location", "content-location"))
        if is_plain and type(chunks) is list and len(chunks) == 1 and type(chunks[0]) is bytes:
            return response.status, headers, [] if is_head else chunks, None

    iterable, status, headers = response.get_wsgi_response(environ)
    if response.status_code in (204, 304):
        headers = [header for header in headers if header[0].lower() != "content-type"]
    # A file is handed over bare, and then only the response knows all that is to be closed.
    close = response.close if iterable is response.response else iterable.close  # type: ignore[attr-defined]
    return status, headers, iterable, close
