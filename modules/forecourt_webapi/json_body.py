"""Parses JSON into plain data, within the limits."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

import msgspec
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from forecourt_webapi.charsets import as_utf8
from forecourt_webapi.incoming import too_deep
from forecourt_webapi.limits import Limits

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_decode = msgspec.json.Decoder(float_hook=Decimal).decode  # 0.1 stays exact for a Decimal field


class JsonParser:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits

    def admit(self, data: bytes, charset: str | None) -> bytes:
        """Return a body as UTF-8, or refuse it for the number of its values."""
        if charset or data[:2] != b'{"':
            data = as_utf8(data, charset)
        most = self._limits.max_values
        # Counted again without the strings, whose commas are only text.
        if len(data) > most and _values(data) > most and _values(_STRING.sub(b"", data)) > most:
            raise RequestEntityTooLarge(f"The body has more than {most} values. Send fewer.")
        return data

    def parse(self, data: bytes) -> Any:
        try:
            return _decode(data)
        except RecursionError:
            raise BadRequest(too_deep(self._limits.max_depth)) from None
        except ArithmeticError:
            raise BadRequest("The JSON has a number that is out of range.") from None
        except UnicodeError:
            raise BadRequest("The JSON is not in UTF-8. Declare the charset that it has.") from None
        except (msgspec.DecodeError, ValueError) as error:
            cause = str(error).removeprefix("JSON is malformed: ")
            raise BadRequest(f"The JSON is malformed: {cause}.") from None


def _values(data: bytes) -> int:
    return data.count(b",") + data.count(b"[") + data.count(b"{")
