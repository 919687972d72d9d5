"""Errors as SOAP faults, in the version that the request speaks."""

from __future__ import annotations

from typing import Any

import werkzeug

from forecourt import ErrorRenderer, Failure, Request, Response
from forecourt_soap.envelope import SOAP_11, SOAP_12, NotUnderstood, VersionMismatch
from forecourt_soap.names import GENERAL_FAULT, NAMESPACE, fault_name, namespace_of
from forecourt_webapi import error_facts, xml_message

VERSION = "forecourt_soap.version"
OPERATION = "forecourt_soap.operation"
"""Keys of the WSGI environment, under which the front controller notes how far a call got."""

# These are HTTP's own business: clients and proxies act on them without reading the body.
_KEPT_STATUSES = (401, 403, 405, 413, 415, 429, 503)
_UPGRADE = (
    f'<u:Upgrade xmlns:u="{SOAP_12.namespace}">'
    f'<u:SupportedEnvelope qname="u:Envelope"/>'
    f'<u:SupportedEnvelope qname="v:Envelope" xmlns:v="{SOAP_11.namespace}"/></u:Upgrade>'
)


class FaultRenderer(ErrorRenderer):
    """The error format of the `soap` area."""

    def render(self, request: Request, failure: Failure) -> werkzeug.Response:
        """Return the fault, with the HTTP status that its version of SOAP prescribes."""
        by_type = SOAP_12 if request.mimetype == SOAP_12.media_type else SOAP_11
        version, error = request.environ.get(VERSION, by_type), failure.exception
        facts = error_facts(failure)
        name, namespace = GENERAL_FAULT, NAMESPACE
        if operation := request.environ.get(OPERATION):
            name, namespace = fault_name(operation, type(error)), namespace_of(operation.service)
        detail = f'<{name} xmlns="{namespace}">{_elements(facts)}</{name}>'
        text = xml_message(facts["detail"])
        if failure.report_id:  # Many clients show this text and nothing else.
            text += f" Report id: {failure.report_id}"

        code, header = _code(failure, version is SOAP_12), ""
        if isinstance(error, VersionMismatch):
            header = _UPGRADE
        elif isinstance(error, NotUnderstood) and version is SOAP_12:
            header = "".join(map(_not_understood, error.tags))
        if version is SOAP_12:
            fault = _fault_12(code, facts["code"], text, detail)
        else:
            fault = _fault_11(code, text, "" if code in _OF_ENVELOPE.values() else detail)

        status = 400 if code == "Sender" else 500
        if failure.status in _KEPT_STATUSES or request.method != "POST":
            status = failure.status
        response = Response.whole(version.wrap(fault, header), status, version.content_type)
        if status == 401 and not getattr(error, "www_authenticate", None):
            response.headers["WWW-Authenticate"] = "Bearer"
        return response


_OF_ENVELOPE: dict[type, str] = {
    VersionMismatch: "VersionMismatch",
    NotUnderstood: "MustUnderstand",
}


def _code(failure: Failure, is_12: bool) -> str:
    sender, receiver = ("Sender", "Receiver") if is_12 else ("Client", "Server")
    return _OF_ENVELOPE.get(type(failure.exception), sender if failure.status < 500 else receiver)


def _fault_11(code: str, text: str, detail: str) -> str:
    """SOAP 1.1 keeps `detail` for errors in the Body."""
    return (
        f"<soap:Fault><faultcode>soap:{code}</faultcode><faultstring>{text}</faultstring>"
        f"{detail and f'<detail>{detail}</detail>'}</soap:Fault>"
    )


def _fault_12(code: str, own_code: str, text: str, detail: str) -> str:
    subcode = ""
    if own_code.isascii() and own_code.replace(".", "_").replace("-", "_").isidentifier():
        value = f'<soap:Value xmlns:f="{NAMESPACE}">f:{own_code}</soap:Value>'
        subcode = "" if own_code[0] in ".-" else f"<soap:Subcode>{value}</soap:Subcode>"
    return (
        f"<soap:Fault><soap:Code><soap:Value>soap:{code}</soap:Value>{subcode}</soap:Code>"
        f'<soap:Reason><soap:Text xml:lang="en">{text}</soap:Text></soap:Reason>'
        f"<soap:Detail>{detail}</soap:Detail></soap:Fault>"
    )


def _not_understood(tag: str) -> str:
    namespace, _, name = tag.removeprefix("{").rpartition("}")
    if not namespace:
        return f'<soap:NotUnderstood qname="{name}"/>'
    return f'<soap:NotUnderstood qname="h:{name}" xmlns:h="{xml_message(namespace)}"/>'


def _elements(facts: dict[str, Any]) -> str:
    return "".join(
        f"<{name}>{_elements(item) if isinstance(item, dict) else xml_message(str(item))}</{name}>"
        for name, value in facts.items()
        for item in (value if isinstance(value, list) else [value])
    )
