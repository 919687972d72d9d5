"""Saves what an editor has sent, and prepares the screen that they edit in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from forecourt import Request
from forecourt_admin import Admin
from forecourt_cms import EditConflict, PageLinks, Pages, StoredPage, Widgets
from forecourt_cms.admin.differences import Lines, differences
from forecourt_cms.admin.page_form import PageForm, values_of
from forecourt_cms.admin.places import place_choices, place_of, split_place
from forecourt_cms.reach import Reach, enabled_domains
from forecourt_site import Site, SiteChoices, Sites

EDIT, PUBLISH = "admin.pages.edit", "admin.pages.publish"
TONES = {"published": "good", "scheduled": "warn", "expired": "bad"}


@dataclass
class Editor:
    admin: Admin
    pages: Pages
    sites: Sites
    choices: SiteChoices
    links: PageLinks
    widgets: Widgets
    reach: Reach

    def __post_init__(self) -> None:
        self._conflict: dict[str, Lines] = {}

    def form(
        self, request: Request, page: StoredPage | None, source: StoredPage | None
    ) -> PageForm:
        """Return the form of `page`, or of a new one, which may translate `source`."""
        shown = page or source
        values = values_of(self.pages.revision(shown.id, shown.version).content) if shown else {}
        places = place_choices(self.sites)
        if page and request.method != "POST":  # A POST must say which version it began at.
            values["version"] = page.version
        elif source:
            others = (p.value for p in places if split_place(p.value)[0] == source.site)
            taken = {
                place_of(p.site, p.language) for p in [source, *self.pages.translations(source)]
            }
            values |= {
                "key": source.key,
                "place": next((p for p in others if p not in taken), None),
            }
        form = PageForm(request, data=values)
        form.offer(self.choices)
        form.place.choices = places
        if page:
            del form["place"], form["key"]
        return form

    def save(self, form: PageForm, page: StoredPage | None, publish: bool) -> StoredPage | None:
        """Return the saved page, or None after putting the reason on the form."""
        content, author = form.content(), self.admin.user.name
        with form.catching():
            if page is None:
                key = form.key.data or content.path.strip("/*") or "home"
                site, language = split_place(form.place.data)
                return self.pages.create(site, language, key, content, author, publish)
            try:
                return self.pages.save(page.id, content, form.version.data or 0, author, publish)
            except EditConflict as conflict:
                # The editor now knows, so their next save goes through. Both stay in the history.
                form.version.raw_data, form.version.data = None, conflict.latest.number
                self._conflict = differences(conflict.latest.content, content)
                raise
        return None

    def context(self, page: StoredPage | None) -> dict[str, Any]:
        site = page and self.sites.get(page.site)
        is_shown = page and page.status == "published" and not page.content.path.endswith("*")
        return {
            "page": page,
            "tone": page and TONES.get(page.status),
            "live_url": page
            and site
            and is_shown
            and self.links.url(site, page.language, page.content.path),
            "obstacle": page and site and self._obstacle(page, site),
            "translations": self.pages.translations(page) if page else [],
            "languages": site.languages if site else (),
            "may_publish": self.admin.user.allows(PUBLISH),
            "widgets": self.widgets.usage(),
            "conflict": self._conflict,
        }

    def _obstacle(self, page: StoredPage, site: Site) -> str | None:
        domains = enabled_domains(self.sites.all())
        return self.reach.obstacle(site, page.language, page.content.path, domains)
