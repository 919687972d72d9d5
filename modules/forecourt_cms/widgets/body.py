"""Renders a stored body: sanitised HTML, with the widgets' output in their places."""

from __future__ import annotations

import functools
import logging
import re
from collections.abc import Mapping
from typing import Annotated, Any

import nh3
from markupsafe import Markup, escape

from forecourt import Lazy, Listed, Template, Templates
from forecourt_cms.widgets.registry import attributes_of
from forecourt_cms.widgets.signatures import Signatures
from forecourt_site import InvalidContent

# nh3 writes every tag in this one form, and escapes each other "<" outside of tags. Reading all
# tags in turn therefore never takes part of an attribute's value for a widget.
_TAG = re.compile(r'<(/?)([a-z0-9]+)((?: [^\s="]+="[^"]*")*)>')
_LONGEST_REMEMBERED = 20_000

Part = str | tuple[str, dict[str, Any]]


class Bodies:
    def __init__(
        self,
        signatures: Signatures,
        widgets: Annotated[Mapping[str, Lazy[Any]], Listed("widgets")],
        templates: Lazy[Templates],
        log: logging.Logger,
    ) -> None:
        self._signatures = signatures
        self._widgets = widgets
        self._templates = templates
        self._log = log
        self._remembered = functools.lru_cache(maxsize=256)(self._parse)
        names = {name for each in signatures.by_name.values() for name in each.types}
        self._attributes = {tag: set(own) for tag, own in nh3.ALLOWED_ATTRIBUTES.items()}
        self._attributes["*"] = {"class", "id", "lang", "title", "dir"}
        self._attributes["a"] |= {"rel", "target"}
        self._attributes["img"] |= {"loading"}
        self._attributes["widget"] = {"type", *names, *(name.replace("_", "-") for name in names)}
        self._tags = nh3.ALLOWED_TAGS | {"widget", "section", "address", "tfoot"}

    def render(self, body: str) -> Markup:
        parts = (self._remembered if len(body) <= _LONGEST_REMEMBERED else self._parse)(body)
        return Markup("".join([p if isinstance(p, str) else self._widget(*p) for p in parts]))

    def _widget(self, name: str, arguments: dict[str, Any]) -> str:
        output = self._widgets[name]().render(**arguments)
        if isinstance(output, Template):
            return self._templates().render(output.name, output.context)
        return "" if output is None else escape(output)

    def _parse(self, body: str) -> list[Part]:
        clean = nh3.clean(body, tags=self._tags, attributes=self._attributes, link_rel=None)
        parts: list[Part] = []
        position = 0
        for tag in _TAG.finditer(clean) if "<widget" in clean else ():
            # What is between the two tags stays: to HTML, "<widget/>" takes in all that follows.
            if tag[2] == "widget":
                parts.append(clean[position : tag.start()])
                parts += [] if tag[1] else self._call(attributes_of(tag[3]))
                position = tag.end()
        return [*parts, clean[position:]]

    def _call(self, attributes: dict[str, str]) -> list[Part]:
        try:
            signature = self._signatures.find(attributes.pop("type", ""))
            return [(signature.name, signature.bind(attributes))]
        except InvalidContent as error:  # Its module was removed or changed after the page's save.
            self._log.warning("A widget is left out of a page. %s", error)
            return []
