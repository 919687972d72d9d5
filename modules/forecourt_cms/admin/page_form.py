"""The form of a page, and its conversion to and from PageContent."""

from __future__ import annotations

import re
from typing import Any

from wtforms import (
    DateTimeLocalField,
    IntegerField,
    SelectChoice,
    SelectField,
    StringField,
    TextAreaField,
)
from wtforms.validators import InputRequired, Optional
from wtforms.widgets import HiddenInput

from forecourt_admin import Form
from forecourt_cms import PageContent
from forecourt_site import SiteChoices

_TIMES = ["%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M"]
_BLANK_LINES = re.compile(r"\n\s*\n")


class PageForm(Form):
    version = IntegerField(default=0, widget=HiddenInput())
    title = StringField("Title", [InputRequired("Give the page a title.")])
    path = StringField("Path", description="Such as /about. Left empty, it is made of the title.")
    body = TextAreaField("Text", render_kw={"rows": 14})
    description = StringField("Description", description="A sentence for search engines.")
    place = SelectField("Site and language")
    key = StringField(
        "Key", description="Pages with the same key are translations. Left empty, it is the path."
    )
    appears_at = DateTimeLocalField("Appears", [Optional()], format=_TIMES)
    expires_at = DateTimeLocalField("Expires", [Optional()], format=_TIMES)
    layout = SelectField("Layout", default="")
    theme = SelectField("Theme", default="")
    params = StringField(
        "Parameters", description="For a path that ends in /*, such as: year: int, name: str"
    )

    def offer(self, choices: SiteChoices) -> None:
        self.layout.choices = [
            SelectChoice("", "The site's"),
            *map(SelectChoice, choices.layouts()),
        ]
        self.theme.choices = [SelectChoice("", "The site's"), *map(SelectChoice, choices.themes())]

    def content(self) -> PageContent:
        title = self.title.data or ""
        pairs = (part.partition(":") for part in (self.params.data or "").split(","))
        return PageContent(
            path=self.path.data or "/" + "-".join(re.findall(r"\w+", title.lower())),
            title=title,
            body=_paragraphs(self.body.data or ""),
            description=self.description.data or "",
            params={name.strip(): kind.strip() or "str" for name, _, kind in pairs if name.strip()},
            layout=self.layout.data,
            theme=self.theme.data,
            appears_at=self.appears_at.data,
            expires_at=self.expires_at.data,
        )


def values_of(content: PageContent) -> dict[str, Any]:
    """Return what a PageForm shows for `content`."""
    return vars(content) | {
        "params": ", ".join(f"{name}: {kind}" for name, kind in content.params.items()),
    }


def _paragraphs(body: str) -> str:
    """Someone who types no markup at all means a blank line to start a paragraph."""
    parts = _BLANK_LINES.split(body.strip())
    if "<" in body or len(parts) < 2:
        return body
    return "\n".join(f"<p>{part}</p>" for part in parts)
