"""What one request adds to its page: the title, meta and link tags, and layout handles."""

from __future__ import annotations

import re
from collections.abc import Mapping

from markupsafe import Markup, escape

from forecourt.di.scope import Scope

_ATTRIBUTE = re.compile(r"[A-Za-z][\w:-]*")
_SPECIAL = re.compile("[&<>\"']").search
_PROPERTIES = ("og:", "article:", "product:")


class Head:
    """The head of this request's page. All that it is given is text, and is escaped.

    What is set here outranks the layout files. The methods return "", for use in templates.
    """

    def __init__(self, scope: Scope) -> None:
        self.title = ""
        self.handles: list[str] = []
        self._meta: dict[str, str] = {}
        self._links: dict[object, dict[str, str]] = {}

    def set_title(self, title: str) -> str:
        """Set the page's title."""
        self.title = title
        return ""

    def meta(self, name: str, content: str) -> str:
        """Set a meta tag, such as "description" or "og:title". Empty content removes it."""
        self._meta[name] = content
        return ""

    def link(self, rel: str, href: str, **attributes: str) -> str:
        """Add a link tag, once. A later canonical link replaces an earlier one."""
        if wrong := [name for name in attributes if not _ATTRIBUTE.fullmatch(name)]:
            raise ValueError(f"{wrong[0]!r} cannot be an attribute. Use a name like `hreflang`.")
        link = {"rel": rel, "href": href, **attributes}
        self._links[rel if rel == "canonical" else tuple(link.items())] = link
        return ""

    def add_handle(self, *handles: str) -> str:
        """Have whichever page this request renders merge these layout files as well."""
        self.handles += handles
        return ""

    def clear(self) -> None:
        """Forget all that was set."""
        self.title, self.handles, self._meta, self._links = "", [], {}, {}

    def tags(self, meta: Mapping[str, str] | None = None) -> Markup:
        """Return the meta and link tags, on top of the `meta` that a layout declares."""
        tags = [
            tag(
                "meta", {"property" if name.startswith(_PROPERTIES) else "name": name, "content": v}
            )
            for name, v in {**(meta or {}), **self._meta}.items()
            if v
        ]
        return Markup("\n".join(tags + [tag("link", link) for link in self._links.values()]))


def tag(name: str, attributes: Mapping[str, object]) -> str:
    """Return an opening tag. True gives a bare attribute, and None leaves one out."""
    html = f"<{name}"
    for key, value in attributes.items():
        if value is True:
            html += f" {key}"
        elif value is not None:
            text = str(value)
            html += f' {key}="{escape(text) if _SPECIAL(text) else text}"'
    return html + ">"
