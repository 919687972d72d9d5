"""Describes services in WSDL 1.1: document/literal wrapped, with a port for each SOAP version."""

from __future__ import annotations

from collections.abc import Sequence

from lxml import etree

from forecourt_soap.names import NAMESPACE, fault_names, namespace_of, response_name
from forecourt_soap.xml_schema import Element, XmlSchema, printable
from forecourt_webapi import Service

_WSDL = "http://schemas.xmlsoap.org/wsdl/"
_BINDINGS = {"Soap11": f"{_WSDL}soap/", "Soap12": f"{_WSDL}soap12/"}
_HTTP = "http://schemas.xmlsoap.org/soap/http"


def wsdl(services: Sequence[Service], address: str) -> bytes:
    """`address` is the area's, without a query."""
    target = namespace_of(services[0].name) if len(services) == 1 else NAMESPACE
    prefixes = {"wsdl": _WSDL, "soap": _BINDINGS["Soap11"], "soap12": _BINDINGS["Soap12"]}
    root = etree.Element(
        f"{{{_WSDL}}}definitions", {"targetNamespace": target}, nsmap=prefixes | {"tns": target}
    )
    types = _add(root, "types")
    for service in services:
        XmlSchema(types, service)
    for add_part in (_messages, _port_type, _bindings):
        for service in services:
            add_part(root, service)
    for service in services:
        _service(root, service, f"{address}?services={service.name}")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _messages(root: Element, service: Service) -> None:
    parts: dict[str, str] = {}
    for operation in service.operations.values():
        parts |= dict.fromkeys((operation.name, response_name(operation)), "parameters")
        parts |= dict.fromkeys(fault_names(operation), "fault")
    for element, part in parts.items():
        message = _add(root, "message", name=f"{service.name}.{element}")
        attributes = {"name": part, "element": f"t:{element}"}
        etree.SubElement(message, f"{{{_WSDL}}}part", attributes, {"t": namespace_of(service.name)})


def _port_type(root: Element, service: Service) -> None:
    port_type, messages = _add(root, "portType", name=service.name), f"tns:{service.name}"
    for name, operation in service.operations.items():
        element = _add(port_type, "operation", name=name)
        _document(element, f"{operation.description}\n\nAccess: {operation.access}.".strip())
        _add(element, "input", message=f"{messages}.{name}")
        _add(element, "output", message=f"{messages}.{response_name(operation)}")
        for fault in fault_names(operation):
            _add(element, "fault", name=fault, message=f"{messages}.{fault}")


def _bindings(root: Element, service: Service) -> None:
    for version, soap in _BINDINGS.items():
        binding = _add(root, "binding", name=service.name + version, type=f"tns:{service.name}")
        _add(binding, "binding", soap, style="document", transport=_HTTP)
        for name, operation in service.operations.items():
            element = _add(binding, "operation", name=name)
            action = f"{namespace_of(service.name)}#{name}"
            _add(element, "operation", soap, soapAction=action, style="document")
            _add(_add(element, "input"), "body", soap, use="literal")
            _add(_add(element, "output"), "body", soap, use="literal")
            for fault in fault_names(operation):
                _add(_add(element, "fault", name=fault), "fault", soap, name=fault, use="literal")


def _service(root: Element, service: Service, location: str) -> None:
    element = _add(root, "service", name=service.name)
    _document(element, service.description)
    for version, soap in _BINDINGS.items():
        name = service.name + version
        port = _add(element, "port", name=name, binding=f"tns:{name}")
        _add(port, "address", soap, location=location)


def _document(parent: Element, text: str) -> None:
    if text:
        _add(parent, "documentation").text = printable(text)


def _add(parent: Element, kind: str, namespace: str = _WSDL, /, **attributes: str) -> Element:
    return etree.SubElement(parent, f"{{{namespace}}}{kind}", attributes)
