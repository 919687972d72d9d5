"""Describes one service's messages in XML Schema."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from lxml import etree

from forecourt_soap.names import fault_names, namespace_of, response_name
from forecourt_webapi import Service, shapes

XS = "http://www.w3.org/2001/XMLSchema"
Element = etree._Element

_BUILT_IN: Mapping[type, str] = {
    str: "string",
    int: "long",
    float: "double",
    bool: "boolean",
    Decimal: "decimal",
    date: "date",
    datetime: "dateTime",
    UUID: "string",
    bytes: "base64Binary",
}
_FACETS = {
    "ge": "minInclusive",
    "gt": "minExclusive",
    "le": "maxInclusive",
    "lt": "maxExclusive",
    "min_length": "minLength",
    "max_length": "maxLength",
}


def _error_detail() -> shapes.Record:
    def field(name: str, shape: shapes.Shape, optional: bool = False) -> shapes.Field:
        return shapes.Field(name, name, shape, str if optional else None)

    text = shapes.Scalar(str)
    wrong = shapes.Record("ErrorField", dict, "", (field("field", text), field("message", text)))
    fields = (
        field("status", shapes.Scalar(int)),
        field("code", text),
        field("detail", text),
        field("errors", shapes.ListOf(wrong, {})),
        field("report_id", text, optional=True),
        field("trace", text, optional=True),
    )
    return shapes.Record("ErrorDetail", dict, "A failure. Programs branch on `code`.", fields)


class XmlSchema:
    """Adds a service's schema to `parent`. It declares its own prefixes, so it can stand alone."""

    def __init__(self, parent: Element, service: Service) -> None:
        namespace = namespace_of(service.name)
        self._root = etree.SubElement(
            parent,
            f"{{{XS}}}schema",
            {"targetNamespace": namespace, "elementFormDefault": "qualified"},
            nsmap={"xs": XS, "t": namespace},
        )
        self._defined: set[str] = set()
        operations = service.operations.values()
        for operation in operations:
            self._fields(self._message(operation.name), operation.parameters.fields)
            reply = self._message(response_name(operation))
            if operation.result is not None:
                self._element(reply, "result", operation.result)
        detail = _error_detail()
        for name in dict.fromkeys(name for each in operations for name in fault_names(each)):
            self._element(self._root, name, detail)

    def _message(self, name: str) -> Element:
        return _add(_add(_add(self._root, "element", name=name), "complexType"), "sequence")

    def _fields(self, sequence: Element, fields: Iterable[shapes.Field]) -> None:
        for field in fields:
            shape = field.shape
            if field.repeats and isinstance(shape, shapes.ListOf):
                element = self._element(sequence, field.name, shape.inner, field.description)
                element.attrib.update({"minOccurs": "0", "maxOccurs": "unbounded"})
            else:
                element = self._element(sequence, field.name, shape, field.description)
                if not field.required:
                    element.set("minOccurs", "0")

    def _element(self, parent: Element, name: str, shape: shapes.Shape, note: str = "") -> Element:
        element = _add(parent, "element", name=name)
        if isinstance(shape, shapes.Nullable):
            element.set("nillable", "true")
            shape = shape.inner
        if isinstance(shape, shapes.Scalar):
            # XML Schema has no multiples, and its patterns are another language than Python's.
            unsaid = [f"{r}: {v}" for r, v in shape.rules.items() if r not in _FACETS]
            note = " ".join([note, f"({', '.join(unsaid)})" if unsaid else ""]).strip()
        _document(element, note)
        if isinstance(shape, shapes.Scalar) and not _facets(shape):
            element.set("type", f"xs:{_BUILT_IN[shape.cls]}")
        elif isinstance(shape, shapes.Scalar) or (
            isinstance(shape, shapes.Choice) and not shape.name
        ):
            _restrict(_add(element, "simpleType"), shape)
        else:
            element.set("type", f"t:{self._named(shape)}")
        return element

    def _named(self, shape: shapes.Shape) -> str:
        name = _name(shape)
        if name in self._defined:
            return name
        self._defined.add(name)
        kind = "simpleType" if isinstance(shape, shapes.Choice) else "complexType"
        definition = _add(self._root, kind, name=name)
        _document(definition, getattr(shape, "description", ""))
        many = {"minOccurs": "0", "maxOccurs": "unbounded"}
        match shape:
            case shapes.Choice():
                _restrict(definition, shape)
            case shapes.Record():
                self._fields(_add(definition, "sequence"), shape.fields)
            case shapes.ListOf():
                item = self._element(_add(definition, "sequence"), "item", _unruled(shape.inner))
                item.attrib.update(list(many.items()))
            case shapes.MapOf():
                entry = _add(_add(definition, "sequence"), "element", name="entry", **many)
                parts = _add(_add(entry, "complexType"), "sequence")
                self._element(parts, "key", shapes.Scalar(str))
                self._element(parts, "value", _unruled(shape.inner))
        return name


def _unruled(shape: shapes.Shape) -> shapes.Shape:
    """All lists of strings share one named type, so it cannot have the rules of one of them."""
    if isinstance(shape, shapes.Nullable):
        return shapes.Nullable(_unruled(shape.inner))
    if isinstance(shape, shapes.Scalar) or (isinstance(shape, shapes.Choice) and not shape.name):
        return shapes.Scalar(shape.cls)
    return shape


def _name(shape: shapes.Shape) -> str:
    """A record's name has no underscore, so those that are made up here cannot clash with one."""
    match shape := _unruled(shape):
        case shapes.Scalar():
            return _BUILT_IN[shape.cls]
        case shapes.Nullable():
            return f"Nillable_{_name(shape.inner)}"
        case shapes.ListOf():
            return f"ArrayOf_{_name(shape.inner)}"
        case shapes.MapOf():
            return f"MapOf_{_name(shape.inner)}"
    return shape.name


def _facets(shape: shapes.Scalar | shapes.Choice) -> list[tuple[str, str]]:
    if isinstance(shape, shapes.Choice):
        return [("enumeration", str(value)) for value in shape.members]
    return [
        (_FACETS[rule], format(Decimal(str(value)), "f"))
        for rule, value in shape.rules.items()
        if rule in _FACETS and value not in shapes.INT_RANGE
    ]


def _restrict(simple_type: Element, shape: shapes.Scalar | shapes.Choice) -> None:
    restriction = _add(simple_type, "restriction", base=f"xs:{_BUILT_IN[shape.cls]}")
    for facet, value in _facets(shape):
        _add(restriction, facet, value=value)


def _document(parent: Element, text: str) -> None:
    if text:
        _add(_add(parent, "annotation"), "documentation").text = printable(text)


def printable(text: str) -> str:
    """Spell out control characters, which a docstring or a pattern may have and XML may not."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def _add(parent: Element, kind: str, **attributes: str) -> Element:
    return etree.SubElement(parent, f"{{{XS}}}{kind}", attributes)
