"""The errors that services raise, and what both protocols say of a failure."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from werkzeug.exceptions import HTTPException
from werkzeug.http import HTTP_STATUS_CODES

from forecourt import Failure


class ServiceError(HTTPException):
    """The base of a service's own errors.

    `error_code` is the stable word that clients branch on, and `code` is the HTTP status, as in
    werkzeug. The first argument, or else `description`, is the message that the caller sees.
    """

    code = 400
    error_code = ""
    description = "The request cannot be carried out."

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not isinstance(cls.code, int) or not 400 <= cls.code <= 599:
            raise TypeError(
                f"{cls.__name__}.code is {cls.code!r}, and must be an HTTP status from 400 to "
                "599. The stable word for clients goes in `error_code`."
            )
        if not isinstance(cls.error_code, str):
            raise TypeError(
                f"{cls.__name__}.error_code is {cls.error_code!r}, and must be a word such as "
                '"out_of_stock". The HTTP status goes in `code`.'
            )


class InvalidInput(ServiceError):
    """A 400 that names fields: `InvalidInput({"product.price": "It is below the cost."})`."""

    error_code = "invalid_input"

    def __init__(self, fields: Mapping[str, str]) -> None:
        super().__init__(" ".join(f"`{name}`: {message}" for name, message in fields.items()))
        self.fields = dict(fields)


def error_code(cls: type[BaseException], status: int) -> str:
    """Return an error's own code, or else its status in words, such as "not_found"."""
    own = cls.error_code if issubclass(cls, ServiceError) else ""
    return own or re.sub(r"\W+", "_", HTTP_STATUS_CODES.get(status, "error").lower())


def error_facts(failure: Failure) -> dict[str, Any]:
    """Return what a caller may be told of a failure, under the names of RFC 9457."""
    error = failure.exception
    facts: dict[str, Any] = {
        "status": failure.status,
        "code": error_code(type(error), failure.status),
        "detail": _encodable(failure.message),
    }
    if isinstance(error, InvalidInput):
        facts["errors"] = [
            {"field": _encodable(name), "message": _encodable(message)}
            for name, message in error.fields.items()
        ]
    if failure.report_id:
        facts["report_id"] = failure.report_id
    if failure.trace:
        facts["trace"] = failure.trace
    return facts


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
