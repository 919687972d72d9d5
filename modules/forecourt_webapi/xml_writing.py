"""Writes plain data as XML, in the order of its shape. The root declares the `xsi` prefix."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from forecourt_webapi.errors import ServiceError
from forecourt_webapi.shapes import Choice, ListOf, MapOf, Nullable, Record, Scalar, Shape

XSI = "http://www.w3.org/2001/XMLSchema-instance"
_ILLEGAL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Write = Callable[[Any], str]


class NotXmlText(ServiceError):
    """The result has a character that XML 1.0 has no way to write."""

    code = 500
    error_code = "not_xml_text"


class XmlWriters:
    def __init__(self) -> None:
        self._records: dict[Record, Write] = {}

    def element(self, name: str, shape: Shape) -> Write:
        """Return a function that writes a value as the element `name`."""
        start, end, nil = f"<{name}>", f"</{name}>", f'<{name} xsi:nil="true"/>'
        content = self.content(shape)
        return lambda value: nil if value is None else f"{start}{content(value)}{end}"

    def content(self, shape: Shape) -> Write:
        """Return a function that writes what stands between a value's tags."""
        match shape:
            case Nullable():
                return self.content(shape.inner)
            case Scalar() | Choice() if shape.cls is bool:
                return lambda value: "true" if value else "false"
            case Scalar() | Choice():
                return _text if shape.cls is str else str
            case ListOf():
                return _repeated(self.element("item", shape.inner))
            case MapOf():
                write = self.element("value", shape.inner)
                return lambda value: "".join(
                    f"<entry><key>{_text(key)}</key>{write(item)}</entry>"
                    for key, item in value.items()
                )
            case Record():
                return self._records.get(shape) or self._record(shape)

    def _record(self, shape: Record) -> Write:
        fields: dict[str, Write] = {}
        left_out = {field.name for field in shape.fields if field.defaults_to_none}

        def write(value: dict[str, Any]) -> str:
            parts = []
            for name, item in value.items():
                if item is not None or name not in left_out:
                    parts.append(fields[name](item))
            return "".join(parts)

        self._records[shape] = write
        for field in shape.fields:
            if field.repeats and isinstance(field.shape, ListOf):
                fields[field.name] = _repeated(self.element(field.name, field.shape.inner))
            else:
                fields[field.name] = self.element(field.name, field.shape)
        return write


def xml_message(text: str) -> str:
    """Escape a message for an element or an attribute. What XML cannot carry is replaced."""
    return _text(_ILLEGAL.sub("\ufffd", text)).replace('"', "&quot;")


def _repeated(write: Write) -> Write:
    return lambda items: "".join(map(write, items))


def _text(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if text.isprintable():
        return text
    if illegal := _ILLEGAL.search(text):
        character = f"U+{ord(illegal[0]):04X}"
        raise NotXmlText(f"The result has the character {character}, which XML cannot carry.")
    return text.replace("\r", "&#13;")  # A parser reads a bare one as a line feed.
