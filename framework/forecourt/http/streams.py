"""Reads a request's body within the size limit, and refuses one that is cut short."""

from __future__ import annotations

import io
from typing import IO, Any, cast

import werkzeug
from werkzeug.exceptions import (
    ClientDisconnected,
    RequestEntityTooLarge,
)
from werkzeug.wsgi import get_content_length, get_input_stream


def too_large(limit: int) -> RequestEntityTooLarge:
    return RequestEntityTooLarge(f"The body is larger than {limit} bytes. Send a smaller one.")


def limited_stream(environ: dict[str, Any], limit: int | None) -> IO[bytes]:
    """Return the body as a stream that raises a 413 rather than pass `limit`."""
    length = get_content_length(environ)
    if limit is not None and length is not None and length > limit:
        raise too_large(limit)
    if limit is not None and length is None and "wsgi.input_terminated" in environ:
        return cast("IO[bytes]", _ChunkedStream(environ["wsgi.input"], limit))
    if length is not None:
        # Held to its declared length, a body that is cut short is a 400 and not half a document.
        return cast("IO[bytes]", werkzeug.wsgi.LimitedStream(environ["wsgi.input"], length))
    return get_input_stream(environ)


def read_declared(environ: dict[str, Any], limit: int | None) -> bytes | None:
    """Return a body whose length is declared and within `limit`, or None for any other."""
    declared = environ.get("CONTENT_LENGTH") or ""
    if not (declared.isascii() and declared.isdecimal()) or "HTTP_TRANSFER_ENCODING" in environ:
        return None
    if len(declared) > 18 or limit is None or (missing := int(declared)) > limit:
        return None
    parts = []
    while missing:
        try:
            part = environ["wsgi.input"].read(missing)
        except (OSError, ValueError):
            part = b""
        if not part:
            raise ClientDisconnected("The body is shorter than its Content-Length.")
        parts.append(part)
        missing -= len(part)
    return b"".join(parts)


class _ChunkedStream(io.RawIOBase):
    """werkzeug's stream ends quietly at the limit, which would pass on a part as the whole."""

    def __init__(self, source: IO[bytes], limit: int) -> None:
        self._source = source
        self._limit = limit
        self._read = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._source.read(min(len(buffer), self._limit + 1 - self._read))
        except (OSError, ValueError) as error:
            raise ClientDisconnected("The body's chunks are malformed or cut short.") from error
        self._read += len(data)
        if self._read > self._limit:
            raise too_large(self._limit)
        buffer[: len(data)] = data
        return len(data)
