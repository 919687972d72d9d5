"""The stock widget `page_list`."""

from __future__ import annotations

from typing import Annotated

from msgspec import Meta

from forecourt import Template
from forecourt_cms.published import PublishedPages
from forecourt_site import FrontendContextReader


class PageList:
    """Links to the published pages below a path, the newest first."""

    def __init__(self, published: PublishedPages, reader: FrontendContextReader) -> None:
        self._published = published
        self._reader = reader

    def render(self, under: str = "/", limit: Annotated[int, Meta(ge=1, le=500)] = 20) -> Template:
        context = self._reader.context
        pages = self._published.under(context.site.code, context.locale, under, limit + 1)
        shown = [page for page in pages if page.key != context.site.error_page][:limit]
        return Template("forecourt_cms::page_list.html", {"pages": shown})
