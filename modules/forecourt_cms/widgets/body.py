"""Renders a stored body: sanitised HTML, with the widgets' output in their places."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from markupsafe import Markup, escape

from forecourt import Lazy, Listed, Template, Templates
from forecourt_cms.sanitising import Sanitised, Sanitiser
from forecourt_cms.widgets.registry import attributes_of
from forecourt_cms.widgets.signatures import Signatures
from forecourt_site import InvalidContent

# nh3 writes every tag in this one form, and escapes each other "<" outside of tags. Reading all
# tags in turn therefore never takes part of an attribute's value for a widget.
_TAG = re.compile(r'<(/?)([a-z0-9]+)((?: [^\s="]+="[^"]*")*)>')


class Bodies:
    def __init__(
        self,
        sanitiser: Sanitiser,
        signatures: Signatures,
        widgets: Annotated[Mapping[str, Lazy[Any]], Listed("widgets")],
        templates: Lazy[Templates],
        log: logging.Logger,
    ) -> None:
        self._signatures = signatures
        self._widgets = widgets
        self._templates = templates
        self._log = log
        self._sanitiser = sanitiser

    def render(self, body: str, stored: Sanitised | None) -> Markup:
        html = self._sanitiser.html(body, stored)
        return Markup("".join(self._parts(html)) if "<widget" in html else html)

    def _parts(self, html: str) -> Iterator[str]:
        position = 0
        for tag in _TAG.finditer(html):
            # What is between the two tags stays: to HTML, "<widget/>" takes in all that follows.
            if tag[2] == "widget":
                yield html[position : tag.start()]
                yield "" if tag[1] else self._widget(attributes_of(tag[3]))
                position = tag.end()
        yield html[position:]

    def _widget(self, attributes: dict[str, str]) -> str:
        try:
            signature = self._signatures.find(attributes.pop("type", ""))
            arguments = signature.bind(attributes)
        except InvalidContent as error:  # Its module was removed or changed after the page's save.
            self._log.warning("A widget is left out of a page. %s", error)
            return ""
        output = self._widgets[signature.name]().render(**arguments)
        if isinstance(output, Template):
            return self._templates().render(output.name, output.context)
        return "" if output is None else escape(output)
