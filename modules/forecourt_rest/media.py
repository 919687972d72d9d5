"""Chooses between JSON and XML."""

from __future__ import annotations

from werkzeug.exceptions import UnsupportedMediaType

from forecourt import Request

JSON = "application/json"
XML = "application/xml"
_OFFERS = (JSON, "application/problem+json", XML, "text/xml", "application/problem+xml")


def wants_xml(request: Request) -> bool:
    """JSON is the default, for a browser too, although its Accept ranks XML higher."""
    accept = request.environ.get("HTTP_ACCEPT")
    if not accept or "xml" not in (accept := accept.lower()) or "text/html" in accept:
        return False
    accepted = type(request.accept_mimetypes)(
        [(kind.partition(";")[0], quality) for kind, quality in request.accept_mimetypes]
    )
    return accepted.best_match(_OFFERS, JSON).endswith("xml")


def body_format(request: Request) -> tuple[str, str | None]:
    """Return JSON or XML, and the declared charset."""
    if "HTTP_CONTENT_ENCODING" in request.environ and request.content_encoding != "identity":
        raise UnsupportedMediaType("A compressed body is not accepted. Send it as it is.")
    if request.environ.get("CONTENT_TYPE") == JSON:
        return JSON, None
    kind, charset = request.mimetype, request.mimetype_params.get("charset")
    if kind == JSON or (kind.startswith("application/") and kind.endswith("+json")):
        return JSON, charset
    if kind in (XML, "text/xml"):
        return XML, charset
    raise UnsupportedMediaType(f"Send the body with Content-Type: {JSON}, or {XML}.")
