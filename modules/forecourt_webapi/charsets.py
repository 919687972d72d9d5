"""Brings a body to UTF-8, whatever it was sent in."""

from __future__ import annotations

import codecs
import json

from werkzeug.exceptions import BadRequest, UnsupportedMediaType

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# Python's codecs that are no charsets, or that let one text pass for another.
_REFUSED = ("utf-7", "idna", "punycode", "unicode", "raw", "undefined", "charmap")


def as_utf8(data: bytes, declared: str | None) -> bytes:
    """A byte-order mark outranks the declared charset, and so do the zeros of UTF-16 and -32."""
    if data.startswith(_MARKS) or b"\0" in data[:2]:
        declared = json.detect_encoding(data)
    if not declared or declared in ("utf-8", "UTF-8"):
        return data
    try:
        name = codecs.lookup(declared).name
        if name.startswith(_REFUSED):
            raise LookupError(name)
        return data.decode(name).encode()
    except UnicodeError:
        raise BadRequest(f"The body is not in {name}. Declare the charset that it has.") from None
    except (LookupError, ValueError):
        raise UnsupportedMediaType("The body's charset is not known. Send UTF-8.") from None
