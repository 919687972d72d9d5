"""Reads XML elements as plain data, led by their shapes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from forecourt_webapi.shapes import ListOf, MapOf, Record, Shape, bare
from forecourt_webapi.text import Malformed, text_reader
from forecourt_webapi.xml_writing import XSI

Read = Callable[[Any], Any]
"""Takes an lxml element. What is wrong in it comes back as Malformed, in the field's place."""

_NIL = f"{{{XSI}}}nil"
_NIL_VALUES = ("true", "1")
_TEXT_FOR_ELEMENTS = "Expected elements, got text."


class XmlReaders:
    """Prepares readers for elements in one namespace. Those in none are understood too."""

    def __init__(self, namespace: str) -> None:
        self._prefix = f"{{{namespace}}}" if namespace else ""
        self._records: dict[Record, Read] = {}

    def of(self, shape: Shape) -> Read:
        match shape := bare(shape):
            case Record():
                return self._records.get(shape) or self._record(shape)
            case ListOf():
                return self._list(shape)
            case MapOf():
                return self._map(shape)
        from_text = text_reader(shape)

        def read(element: Any) -> Any:
            if len(element):
                return Malformed("Expected text, got elements.")
            if (text := element.text) is None:
                return None if element.get(_NIL) in _NIL_VALUES else from_text("")
            return from_text(text)

        return read

    def _tags(self, name: str) -> tuple[str, str]:
        return self._prefix + name, name

    def _record(self, shape: Record) -> Read:
        fields: dict[str, tuple[str, Read, bool]] = {}
        repeating = [field.name for field in shape.fields if field.repeats]
        prefix = self._prefix

        def read(element: Any) -> Any:
            if (text := element.text) and not text.isspace():
                return Malformed(_TEXT_FOR_ELEMENTS)
            plain: dict[str, Any] = {name: [] for name in repeating} if repeating else {}
            child = None
            for child in element:
                if (text := child.tail) and not text.isspace():
                    return Malformed(_TEXT_FOR_ELEMENTS)
                if (field := fields.get(child.tag)) is None:
                    plain[child.tag.removeprefix(prefix)] = None
                    continue
                name, inner, repeats = field
                if repeats:
                    plain[name].append(inner(child))
                elif name in plain:
                    plain[name] = Malformed("This element is given more than once.")
                else:
                    plain[name] = inner(child)
            return None if child is None and element.get(_NIL) in _NIL_VALUES else plain

        self._records[shape] = read
        for field in shape.fields:
            item = field.shape
            if field.repeats and isinstance(item, ListOf):
                item = item.inner
            entry = (field.name, self.of(item), field.repeats)
            fields |= dict.fromkeys(self._tags(field.name), entry)
        return read

    def _list(self, shape: ListOf) -> Read:
        inner, tags = self.of(shape.inner), self._tags("item")

        def read(element: Any) -> Any:
            if _has_text(element):
                return Malformed(_TEXT_FOR_ELEMENTS)
            if not len(element) and element.get(_NIL) in _NIL_VALUES:
                return None
            return [
                inner(child) if child.tag in tags else Malformed("Expected an `item` element.")
                for child in element
            ]

        return read

    def _map(self, shape: MapOf) -> Read:
        read_key, read_value = self.of(shape.key), self.of(shape.inner)
        entries, keys, values = map(self._tags, ("entry", "key", "value"))

        def read(element: Any) -> Any:
            if _has_text(element) or any(map(_has_text, element)):
                return Malformed(_TEXT_FOR_ELEMENTS)
            if not len(element) and element.get(_NIL) in _NIL_VALUES:
                return None
            plain: dict[str, Any] = {}
            for entry in element:
                parts = sorted(entry, key=lambda part: part.tag in values)
                key = read_key(parts[0]) if len(parts) == 2 and parts[0].tag in keys else None
                if entry.tag not in entries or type(key) is not str or parts[1].tag not in values:
                    return Malformed("Expected `entry` elements, each with a `key` and a `value`.")
                twice = Malformed("This key is given more than once.")
                plain[key] = twice if key in plain else read_value(parts[1])
            return plain

        return read


def _has_text(element: Any) -> bool:
    """Say whether there is more than white space before, between or after the children."""
    texts = [element.text, *[child.tail for child in element]]
    return any(text and not text.isspace() for text in texts)
