"""The two versions of SOAP, and the rules of their envelopes."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from werkzeug.exceptions import BadRequest

from forecourt_webapi import XSI, ServiceError


class Version:
    def __init__(self, namespace: str, media_type: str, role: str, own_roles: list[str]) -> None:
        self.namespace = namespace
        self.media_type = media_type
        self.content_type = f"{media_type}; charset=utf-8"
        self.envelope, self.header, self.body, self.must_understand, self.role = (
            f"{{{namespace}}}{name}"
            for name in ("Envelope", "Header", "Body", "mustUnderstand", role)
        )
        self.own_roles = ("", *own_roles)
        self._start = (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<soap:Envelope xmlns:soap="{namespace}" xmlns:xsi="{XSI}">'
        )

    def wrap(self, body: str, header: str = "") -> bytes:
        header = header and f"<soap:Header>{header}</soap:Header>"
        return f"{self._start}{header}<soap:Body>{body}</soap:Body></soap:Envelope>".encode()


SOAP_11 = Version(
    "http://schemas.xmlsoap.org/soap/envelope/",
    "text/xml",
    "actor",
    ["http://schemas.xmlsoap.org/soap/actor/next"],
)
SOAP_12 = Version(
    "http://www.w3.org/2003/05/soap-envelope",
    "application/soap+xml",
    "role",
    [f"http://www.w3.org/2003/05/soap-envelope/role/{n}" for n in ("next", "ultimateReceiver")],
)


class VersionMismatch(ServiceError):
    error_code = "version_mismatch"
    description = f"The Envelope must be in {SOAP_11.namespace} or {SOAP_12.namespace}."


class NotUnderstood(ServiceError):
    error_code = "must_understand"

    def __init__(self, tags: list[str]) -> None:
        named = ", ".join(tag[:200] for tag in tags)
        super().__init__(f"These headers are not understood: {named}. Leave them out.")
        self.tags = tags


def version_of(root: Any) -> Version:
    tag = root.tag
    for version in (SOAP_11, SOAP_12):
        if tag == version.envelope:
            return version
    if tag.rpartition("}")[2] == "Envelope":
        raise VersionMismatch
    raise BadRequest("The XML is not a SOAP message. Its root must be an Envelope.")


def payload(root: Any, version: Version, understood: Collection[str]) -> Any:
    """Return the one element of the Body, once the headers are known to be acceptable."""
    parts, after_header = root[:], None
    if parts and parts[0].tag == version.header:
        after_header = parts[0].tail
        _check_headers(parts.pop(0), version, understood)
    if len(parts) != 1 or parts[0].tag != version.body:
        raise BadRequest("An Envelope must hold a Body, and nothing else but a Header before it.")
    if len(body := parts[0]) != 1:
        raise BadRequest("The Body must hold one element, named as the operation.")
    call = body[0]
    for text in (root.text, after_header, body.text, call.tail, body.tail):
        if text and not text.isspace():
            raise BadRequest("An Envelope and its Body hold only elements. Remove the text there.")
    return call


def _check_headers(header: Any, version: Version, understood: Collection[str]) -> None:
    refused = [
        block.tag
        for block in header
        if block.get(version.must_understand, "").strip() in ("1", "true")
        and block.get(version.role, "").strip() in version.own_roles
        and block.tag not in understood
    ]
    if refused:
        raise NotUnderstood(refused[:20])
