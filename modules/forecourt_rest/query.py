"""Reads a query string as plain data: `a=1`, `a=1&a=2`, `a[b][0]=1`, or JSON as a value."""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import parse_qsl

from werkzeug.exceptions import BadRequest

from forecourt_webapi import Api, InvalidInput, JsonParser, Malformed, shapes, text_reader

_BRACKETED = re.compile(r"([^\[\]]+)((?:\[[^\[\]]*\])+)").fullmatch
_INDEX = re.compile(r"[0-9]{1,9}").fullmatch


class _Node:
    """What the query gives for one name: values, or names in brackets after it."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.children: dict[str, _Node] = {}


class QueryReader:
    def __init__(self, api: Api) -> None:
        self._limits = api.limits
        self._json = JsonParser(api.limits)

    def read(self, query: bytes, parameters: shapes.Record) -> dict[str, Any]:
        try:
            pairs = parse_qsl(
                query.decode(), True, errors="strict", max_num_fields=self._limits.max_values
            )
        except UnicodeError:
            raise BadRequest("The query is not UTF-8. Encode it so, then escape it.") from None
        except ValueError:
            raise BadRequest(f"The query has over {self._limits.max_values} values.") from None
        root = _Node()
        for key, text in pairs:
            found = _BRACKETED(key.removesuffix("[]"))
            steps = [found[1], *found[2][1:-1].split("][")] if found else [key.removesuffix("[]")]
            if len(steps) > self._limits.max_depth:
                too_deep = f"This is nested more than {self._limits.max_depth} levels deep."
                raise InvalidInput({steps[0][:100]: too_deep})
            node = root
            for step in steps:
                node = node.children.setdefault(step, _Node())
            node.texts.append(text)
        plain: dict[str, Any] = self._plain(root, parameters)
        return plain

    def _plain(self, node: _Node, shape: shapes.Shape) -> Any:
        shape, texts, children = shapes.bare(shape), node.texts, node.children
        if children and (texts or shapes.is_simple(shape)):
            return Malformed("Expected a value, and no brackets after this name.")
        if isinstance(shape, shapes.ListOf) and shapes.is_simple(shape.inner) and texts:
            return list(map(text_reader(shape.inner), texts))
        if len(texts) > 1:
            return Malformed("This is given more than once.")
        if texts:
            return (
                text_reader(shape)(texts[0]) if shapes.is_simple(shape) else self._parsed(texts[0])
            )
        if isinstance(shape, shapes.ListOf):
            if not all(map(_INDEX, children)):
                return Malformed("Expected a list: put numbers from 0 in the brackets.")
            return [self._plain(children[n], shape.inner) for n in sorted(children, key=int)]
        if isinstance(shape, shapes.MapOf):
            return {key: self._plain(child, shape.inner) for key, child in children.items()}
        assert isinstance(shape, shapes.Record)
        fields = {field.name: field.shape for field in shape.fields}
        return {
            name: self._plain(child, fields[name]) if name in fields else None
            for name, child in children.items()
        }

    def _parsed(self, text: str) -> Any:
        try:
            return self._json.parse(text.encode())
        except BadRequest as error:
            return Malformed(f"Expected JSON, or names in brackets. {error.description}")
