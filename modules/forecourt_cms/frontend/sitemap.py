"""sitemap.xml: a site's published pages, in all its languages."""

from __future__ import annotations

import math
from xml.sax.saxutils import escape

from sqlalchemy import func, select
from sqlalchemy.orm import Session
from werkzeug.exceptions import NotFound

from forecourt import Action, Raw, Url
from forecourt_cms.horizon import Lifetime
from forecourt_cms.links import PageLinks
from forecourt_cms.models import PageRow
from forecourt_cms.published import PublishedPages
from forecourt_site import FrontendContextReader

PATH = "/sitemap.xml"
PER_FILE = 5000


class ShowSitemap(Action):
    """A site with more pages than fit in one file gets an index of `?part=1`, `?part=2`..."""

    def __init__(
        self,
        reader: FrontendContextReader,
        session: Session,
        published: PublishedPages,
        links: PageLinks,
        url: Url,
        lifetime: Lifetime,
    ) -> None:
        self._site = reader.context.site
        self._session = session
        self._published = published
        self._links = links
        self._url = url
        self._lifetime = lifetime

    def execute(self, part: int | None = None) -> Raw:
        site, page = self._site, PageRow.__table__.c
        languages = [language for language in site.languages if site.domain(language)]
        listed = self._published._listed(
            [page.site == site.code, page.language.in_(languages), page.key != site.error_page]
        )
        count = self._session.scalar(select(func.count()).where(*listed)) or 0
        parts = range(1, math.ceil(count / PER_FILE) + 1)
        if (1 if part is None else part) not in parts:
            raise NotFound
        if part is None and len(parts) > 1:
            urls = (self._url.absolute(PATH, part=each) for each in parts)
            items = [f"<sitemap><loc>{escape(url)}</loc></sitemap>" for url in urls]
            return self._document("sitemapindex", items)
        query = select(page.language, page.path, page.updated_at).where(*listed).order_by(page.id)
        rows = self._session.execute(query.offset(((part or 1) - 1) * PER_FILE).limit(PER_FILE))
        items = [
            f"<url><loc>{escape(self._links.url(site, language, path) or '')}</loc>"
            f"<lastmod>{updated_at:%Y-%m-%dT%H:%M:%SZ}</lastmod></url>"
            for language, path, updated_at in rows
        ]
        return self._document("urlset", items)

    def _document(self, root: str, items: list[str]) -> Raw:
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
            *items,
            f"</{root}>\n",
        ]
        headers = {"Cache-Control": self._lifetime.cache_control()}
        return Raw("\n".join(lines), "application/xml; charset=utf-8", headers=headers)
