"""The request: werkzeug's, with all but the method and the path left until it is read."""

from __future__ import annotations

import io
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import quote_from_bytes

import werkzeug
from werkzeug.datastructures import EnvironHeaders, ImmutableList
from werkzeug.sansio.utils import get_current_url, get_host
from werkzeug.utils import cached_property

from forecourt.http.body import Limits, StrictFormParser, parse_body
from forecourt.http.edge import PRIVILEGED, REQUEST_ID
from forecourt.http.lazy import lazy
from forecourt.http.streams import limited_stream, read_declared

if TYPE_CHECKING:
    from _typeshed.wsgi import WSGIEnvironment

_PRINTABLE = bytes(range(0x21, 0x7F))


def _text(wsgi_string: str) -> str:
    return wsgi_string.encode("latin1").decode(errors="replace")


class Request(werkzeug.Request):
    """A werkzeug request.

    `path` is what routers match now, after a site's prefix is stripped or a forward is applied.
    `original_path` is the one that was sent, and `url` and its kin keep to that.
    """

    action: Any = None
    """The action reached last, as its router named it: before preferences."""

    shallow = False
    limits = Limits(10 * 1024 * 1024, 1000, 64)
    form_data_parser_class = StrictFormParser
    max_form_memory_size = None  # `max_content_length` bounds the whole body

    def __init__(
        self, environ: WSGIEnvironment, populate_request: bool = True, shallow: bool = False
    ) -> None:
        # werkzeug's constructor takes longer than all the rest of a plain request.
        self.environ = environ
        self.method = environ.get("REQUEST_METHOD", "GET").upper()
        path = environ.get("PATH_INFO") or ""
        self.path = self.original_path = "/" + (path if path.isascii() else _text(path)).lstrip("/")
        if shallow:
            self.shallow = True
        elif populate_request:
            environ["werkzeug.request"] = self

    @property
    def id(self) -> str | None:
        """What the log and the X-Request-Id header call this request."""
        return self.environ.get(REQUEST_ID)

    @property
    def is_privileged(self) -> bool:
        """Whether maintenance is on and has let this through, so that no cache may take part."""
        return PRIVILEGED in self.environ

    @lazy
    def max_content_length(self) -> int:
        return self.limits.max_body

    @lazy
    def max_form_parts(self) -> int:
        return self.limits.max_form_parts

    @lazy
    def scheme(self) -> str:
        return str(self.environ.get("wsgi.url_scheme", "http"))

    @lazy
    def server(self) -> tuple[str, int | None] | None:
        name, port = self.environ.get("SERVER_NAME"), str(self.environ.get("SERVER_PORT"))
        return None if name is None else (name, int(port) if port.isdecimal() else None)

    @lazy
    def root_path(self) -> str:
        return _text(self.environ.get("SCRIPT_NAME") or "").rstrip("/")

    @lazy
    def query_string(self) -> bytes:
        query: bytes = self.environ.get("QUERY_STRING", "").encode("latin1")
        try:
            query.decode()
        except UnicodeDecodeError:  # werkzeug would raise this from `args` and from `url`
            return quote_from_bytes(query, _PRINTABLE).encode()
        return query

    @lazy
    def headers(self) -> EnvironHeaders:
        return EnvironHeaders(self.environ)

    @lazy
    def remote_addr(self) -> str | None:
        return self.environ.get("REMOTE_ADDR")

    @lazy
    def parsed_body(self) -> Any:
        """The JSON or form body, or an empty form if it is neither. A malformed one is a 400."""
        return parse_body(self, self.limits.max_depth)

    def get_data(
        self, cache: bool = True, as_text: bool = False, parse_form_data: bool = False
    ) -> Any:
        """Return the body, as werkzeug does."""
        # Its layers of streams take as long as decoding and checking a typical JSON body.
        state = self.__dict__
        if cache and not (as_text or parse_form_data or self.shallow or "stream" in state):
            data = read_declared(self.environ, self.max_content_length)
            if data is not None:
                self._cached_data, state["stream"] = data, io.BytesIO()
                return data
        if as_text:
            return super().get_data(cache, True, parse_form_data)
        return super().get_data(cache, False, parse_form_data)

    @cached_property
    def stream(self) -> IO[bytes]:
        """The body. Reading past `http.max_body` is a 413, for a chunked one too."""
        if self.shallow:
            return super().stream
        return limited_stream(self.environ, self.max_content_length)

    @cached_property
    def access_route(self) -> list[str]:
        """The client's address. X-Forwarded-For counts only through `http.trusted_proxies`."""
        return ImmutableList([self.remote_addr] if self.remote_addr else [])

    @cached_property
    def full_path(self) -> str:
        return f"{self.original_path}?{self.query_string.decode()}"

    @cached_property
    def host(self) -> str:
        """As werkzeug's, which gives "" for the underscore that a container's name may have."""
        given: str | None = self.environ.get("HTTP_HOST")
        if not given or "_" not in given or self.trusted_hosts:
            return get_host(self.scheme, given, self.server, self.trusted_hosts)
        return given[: len(get_host(self.scheme, given.replace("_", "-")))]

    @cached_property
    def url(self) -> str:
        path = self.original_path
        return get_current_url(self.scheme, self.host, self.root_path, path, self.query_string)

    @cached_property
    def base_url(self) -> str:
        return get_current_url(self.scheme, self.host, self.root_path, self.original_path)
