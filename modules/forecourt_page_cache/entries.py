"""A response as the cache keeps it, and the headers that the cache adds."""

from __future__ import annotations

from collections.abc import Collection
from hashlib import blake2b
from time import time
from urllib.parse import quote

import msgspec
import werkzeug
from werkzeug.http import parse_etags, unquote_etag

from forecourt import Request, Response

EVERYTHING = "all"
OVERFLOW = "overflow"
_LONGEST_SURROGATE_KEY = 1024


class Entry(msgspec.Struct, array_like=True, tag="page"):
    content_type: str
    headers: list[tuple[str, str]]
    body: bytes
    stored_at: float

    @classmethod
    def of(cls, response: werkzeug.Response) -> Entry:
        own = ("content-type", "content-length", "cache-status", "age")
        headers = [header for header in response.headers if header[0].lower() not in own]
        return cls(response.content_type or "", headers, response.get_data(), time())

    def response(self) -> Response:
        """Return a response of its own for one request, which observers are free to change."""
        response = Response.whole(self.body, 200, self.content_type)
        # They were checked when first set, and werkzeug's second check is a tenth of a hit's time.
        response.headers._list += [
            *self.headers,
            ("Age", str(max(0, int(time() - self.stored_at)))),
            ("Cache-Status", "Forecourt; hit"),
        ]
        return response


class Variants(msgspec.Struct, array_like=True, tag="variants"):
    """Stands under the key of a page that has Vary, and names the headers to tell copies by."""

    names: list[str]

    def key(self, key: str, request: Request) -> str:
        values = [(name, request.headers.get(name)) for name in self.names]
        # A digest, so that nobody's cookie is written into the store.
        return f"{key}\0{blake2b(ascii(values).encode(), digest_size=16).hexdigest()}"


encode = msgspec.msgpack.encode
decode = msgspec.msgpack.Decoder(Entry | Variants).decode


def label(response: werkzeug.Response, tags: Collection[str]) -> None:
    """Give a response that may be shared an ETag, and its tags as a Surrogate-Key."""
    if "ETag" not in response.headers:
        # Weak, as an observer or a compressing proxy may yet change the bytes.
        response.set_etag(blake2b(response.get_data(), digest_size=12).hexdigest(), weak=True)
    keys = response.headers.get("Surrogate-Key", "").split()
    room = _LONGEST_SURROGATE_KEY - len(OVERFLOW) - sum(len(key) + 1 for key in keys)
    for tag in sorted(tags, key=lambda tag: (tag.startswith("db:"), tag != EVERYTHING, tag)):
        key = surrogate_key(tag)
        room -= len(key) + 1
        if room < 0:
            keys.append(OVERFLOW)
            break
        keys.append(key)
    response.headers["Surrogate-Key"] = " ".join(keys)


def surrogate_key(tag: str) -> str:
    return quote(tag, safe=":*/=", errors="replace")


def conditional(request: Request, response: werkzeug.Response) -> werkzeug.Response:
    """Turn `response` into a 304 if the client has it already."""
    known = request.environ.get("HTTP_IF_NONE_MATCH")
    etag = unquote_etag(response.headers.get("ETag"))[0] if known else None
    if etag and parse_etags(known).contains_weak(etag):
        response.status_code = 304
    return response
