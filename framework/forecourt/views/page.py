"""Renders a layout's tree for one request."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from forecourt.config.values import thawed
from forecourt.di.manager import ObjectManager
from forecourt.http.site import SiteContext
from forecourt.views.assets import Assets
from forecourt.views.head import Head
from forecourt.views.layouts import Element, Layouts, Tree
from forecourt.views.locales import direction, regular
from forecourt.views.templates import Templates
from forecourt.views.translator import Translator

_NOTHING = Markup()


@dataclass
class Documents:
    """Opens a page. As `page_layout()`, it also serves a template that extends the shell."""

    objects: ObjectManager
    layouts: Layouts
    templates: Templates
    site: SiteContext
    head: Head
    assets: Assets
    translator: Translator

    takes_context = True

    def __call__(self, context: Mapping[str, Any]) -> Document:
        opened = context.get("_document")
        return opened if isinstance(opened, Document) else self.open(context, ())

    def open(self, context: Mapping[str, Any], handles: Iterable[str]) -> Document:
        tree = self.layouts._tree(self.site.theme, (*handles, *self.head.handles))
        return Document(self, tree, context)


class Document:
    """What the shell is given. It renders the body first, since blocks can add to the head."""

    def __init__(self, parts: Documents, tree: Tree, context: Mapping[str, Any]) -> None:
        self.lang = regular(parts.site.locale).replace("_", "-")
        self.dir = direction(parts.site.locale)
        self._parts = parts
        self._tree = tree
        self._context = context

    @property
    def title(self) -> str:
        """The title from `Head`, else the variable `title`, else that of the layout."""
        given = self._parts.head.title or self._context.get("title")
        return given if isinstance(given, str) and given else self._translated(self._tree.title)

    def head(self) -> Markup:
        """Return the meta and link tags, and those that load the assets."""
        meta = dict(self._tree.meta)
        if "description" in meta:
            meta["description"] = self._translated(meta["description"])
        tags = (self._parts.head.tags(meta), self._parts.assets.tags(self._tree.assets))
        return Markup("\n".join(filter(None, tags)))

    def container(self, *names: str) -> Markup:
        """Return the HTML of containers that have no parent; with no name, of them all."""
        return self._some(self._tree.roots, names)

    def whole(self) -> str:
        context = {**self._context, "_document": self}
        return self._parts.templates.render(self._tree.shell, context)

    def _translated(self, text: str) -> str:
        return text and self._parts.translator.gettext(text)

    def _some(self, elements: Mapping[str, Element], names: Iterable[str]) -> Markup:
        html = self._joined(elements, names)
        return Markup(html) if html else _NOTHING

    def _joined(self, elements: Mapping[str, Element], names: Iterable[str]) -> str:
        parts = []
        for name in names or elements:
            if name in elements and (html := self._render(elements[name])) and not html.isspace():
                parts.append(html)
        return "\n".join(parts)

    def _render(self, element: Element) -> str:
        if not element.template:
            inner = self._joined(element.children, ()) if element.children else ""
            return inner and element.opening + inner + element.closing
        context = {**self._context, **(element.arguments and thawed(element.arguments))}
        context["children"] = lambda *names: self._some(element.children, names)
        if element.model:
            context["model"] = self._parts.objects.get(element.model)
        return self._parts.templates.render(element.template, context)
