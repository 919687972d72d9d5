"""Parses a request's JSON or form, within the limits, with a 400 for what is malformed."""

from __future__ import annotations

import codecs
import io
import json
from typing import IO, Any, NamedTuple

import msgspec
import werkzeug
from werkzeug.exceptions import (
    BadRequest,
    RequestEntityTooLarge,
    ServiceUnavailable,
)
from werkzeug.formparser import FormDataParser


class Limits(NamedTuple):
    """The `[http]` settings of the same names."""

    max_body: int
    max_form_parts: int
    max_depth: int


class StrictFormParser(FormDataParser):
    """werkzeug's parser reads a malformed form as an empty one; this one answers 400."""

    def _parse_urlencoded(self, stream: IO[bytes], *args: Any, **kwargs: Any) -> Any:
        # werkzeug counts the parts of a multipart form only.
        data, limit = stream.read(), self.max_form_parts
        if limit is not None and data.count(b"&") >= limit:
            raise RequestEntityTooLarge(f"The form has more than {limit} fields. Send fewer.")
        return super()._parse_urlencoded(io.BytesIO(data), *args, **kwargs)

    def parse(self, *args: Any, **kwargs: Any) -> Any:
        self.silent = False
        try:
            return super().parse(*args, **kwargs)
        except ValueError as error:
            raise BadRequest(f"The form is malformed: {error}. Send it again, in UTF-8.") from None
        except OSError as error:  # A large upload is kept in a temporary file.
            cause = "The server has no room for the upload just now. Please try again later."
            raise ServiceUnavailable(cause, retry_after=60) from error


def is_json(request: werkzeug.Request) -> bool:
    return "json" in request.environ.get("CONTENT_TYPE", "").lower() and request.is_json


def parse_body(request: werkzeug.Request, max_depth: int) -> Any:
    if not is_json(request):
        return request.form
    data = request.get_data()
    if not data.strip():
        return {}
    too_deep = BadRequest(f"The body's JSON is nested more than {max_depth} levels deep.")
    try:
        charset = codecs.lookup(
            request.mimetype_params.get("charset") or json.detect_encoding(data)
        )
        if charset.name.startswith(("utf-7", "idna", "punycode", "unicode", "raw")):
            raise LookupError(charset.name)
        body = msgspec.json.decode(data.decode(charset.name).removeprefix("\ufeff"))
    except LookupError:
        raise BadRequest("The body's charset is not known. Send UTF-8.") from None
    except RecursionError:
        raise too_deep from None
    except (msgspec.DecodeError, ValueError) as error:
        raise BadRequest(f"The body is not valid JSON: {error}") from None
    if data.count(b"[") + data.count(b"{") > max_depth and _is_deeper(body, max_depth):
        raise too_deep
    return body


def _is_deeper(body: Any, depth: int) -> bool:
    level = [body] if type(body) in (dict, list) else []
    for _ in range(depth):
        members = (each.values() if type(each) is dict else each for each in level)
        level = [member for group in members for member in group if type(member) in (dict, list)]
    return bool(level)
