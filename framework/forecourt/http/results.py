"""What an action returns: a Result, which is rendered whole before a header leaves."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import msgspec
import werkzeug
from werkzeug.datastructures import Headers
from werkzeug.exceptions import NotFound
from werkzeug.urls import iri_to_uri
from werkzeug.utils import send_file

from forecourt.config.project import Project
from forecourt.di.manager import ObjectManager
from forecourt.di.scope import Scope
from forecourt.http.request import Request
from forecourt.http.response import Response

HeaderValues = Mapping[str, str] | Iterable[tuple[str, str]] | None


class Result:
    """The base of results. A new kind implements `render`, and ends it with `respond`."""

    status = 200
    _headers: Headers | None = None

    def __init__(self, *, status: int = 200, headers: HeaderValues = None) -> None:
        self.status = status
        if headers:
            self._headers = Headers(headers)

    @property
    def headers(self) -> Headers:
        """The headers that the response will get, on top of its own."""
        if self._headers is None:
            self._headers = Headers()
        return self._headers

    def set_status(self, status: int) -> Self:
        """Set the status code."""
        self.status = status
        return self

    def set_header(self, name: str, value: str) -> Self:
        """Set a header, in place of any that has this name."""
        self.headers[name] = value
        return self

    def render(self, request: Request, objects: ObjectManager) -> werkzeug.Response:
        """Return the response. `objects` is the area's object manager."""
        raise NotImplementedError(f"{type(self).__qualname__} is a Result, so it needs `render`.")

    def respond(self, body: str | bytes, content_type: str) -> Response:
        """Return a response with this result's status and headers."""
        data = body.encode() if isinstance(body, str) else body
        response = Response.whole(data, self.status, content_type)
        if self._headers:
            response.headers.update(self._headers)
        return response


class Raw(Result):
    """Text or bytes, sent as they are."""

    def __init__(
        self,
        body: str | bytes = b"",
        content_type: str = "text/plain; charset=utf-8",
        *,
        status: int = 200,
        headers: HeaderValues = None,
    ) -> None:
        self.body = body
        self.content_type = content_type
        if headers or status != 200:
            super().__init__(status=status, headers=headers)

    def render(self, request: Request, objects: ObjectManager) -> Response:
        if not isinstance(self.body, (str, bytes)):
            raise TypeError(f"Raw takes str or bytes, not {type(self.body).__name__}. Try Json.")
        return self.respond(self.body, self.content_type)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, str):
        return str.__str__(value)
    raise TypeError(f"Json cannot carry a {type(value).__qualname__}. Convert it to plain data.")


_encode = msgspec.json.Encoder(enc_hook=_plain).encode


class Json(Result):
    """Data as JSON. Dataclasses, Structs, dates, UUIDs and enums work; a Decimal is a string."""

    def __init__(self, data: Any, *, status: int = 200, headers: HeaderValues = None) -> None:
        self.data = data
        if headers or status != 200:
            super().__init__(status=status, headers=headers)

    def render(self, request: Request, objects: ObjectManager) -> Response:
        return self.respond(_encode(self.data), "application/json")


class Redirect(Result):
    """Sends the client to `url`. A path that lies outside the mount prefix is put under it."""

    def __init__(self, url: str, *, status: int = 302, headers: HeaderValues = None) -> None:
        super().__init__(status=status, headers=headers)
        self.url = url

    def render(self, request: Request, objects: ObjectManager) -> Response:
        escaped = "".join(c if c.isprintable() and c != "\\" else quote(c) for c in self.url)
        location, mount = iri_to_uri(escaped), iri_to_uri(request.root_path)
        if location.startswith("/") and not location.startswith("//"):
            path = location.partition("?")[0].partition("#")[0]
            if not f"{path}/".startswith(f"{mount}/"):
                location = mount + location
        response = self.respond(b"", "text/plain; charset=utf-8")
        response.headers["Location"] = location
        return response


class Forward(Result):
    """Runs the router loop again, for a path or an action, without asking the client."""

    def __init__(
        self,
        path_or_action: Any,
        params: Mapping[str, Any] | None = None,
        method: str | None = None,
    ) -> None:
        self.target = path_or_action
        self.params = params
        self.method = method

    def render(self, request: Request, objects: ObjectManager) -> Response:
        raise TypeError("Only the router loop follows a Forward. Return a Redirect here.")


class File(Result):
    """A file, with ETag and Range. A relative path starts at the project's root.

    The path is trusted: join a visitor's text to a folder with werkzeug's `safe_join`.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        content_type: str | None = None,
        *,
        download_name: str | None = None,
        status: int = 200,
        headers: HeaderValues = None,
    ) -> None:
        super().__init__(status=status, headers=headers)
        self.path = Path(path)
        self.content_type = content_type
        self.download_name = download_name

    def render(self, request: Request, objects: ObjectManager) -> werkzeug.Response:
        path = objects.get(Project).root / self.path
        if not os.path.isfile(path):
            raise NotFound
        response = send_file(
            path,
            request.environ,
            self.content_type,
            as_attachment=self.download_name is not None,
            download_name="".join(filter(str.isprintable, self.download_name or path.name)),
            conditional=self.status == 200,
            response_class=Response,
        )
        # The file is open now, and middleware may send something else in its place.
        objects.get(Scope).on_close(lambda error: response.close())
        if self.status != 200:
            response.status_code = self.status
        response.headers.update(self.headers)
        return response
