"""Loads a content file's data, through the same services that editors use."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from msgspec.structs import asdict

from forecourt_cms.pages import Pages
from forecourt_cms.reach import Reach, enabled_domains
from forecourt_cms.records import PageContent, StoredPage
from forecourt_cms.redirects import Redirects
from forecourt_cms.rules import Rules, is_same
from forecourt_cms.transfer.format import PageEntry, RedirectEntry, SiteEntry, about, entries
from forecourt_site import Domain, InvalidContent, Site, Sites, clean_language

AUTHOR = "import"
Tally = Counter[str]


class Importer:
    """Adds and updates, and removes nothing. After an error the caller must roll back."""

    def __init__(
        self, sites: Sites, pages: Pages, redirects: Redirects, rules: Rules, reach: Reach
    ) -> None:
        self._reach = reach
        self._paths: list[tuple[str, str, str, str]] = []
        self._sites = sites
        self._pages = pages
        self._redirects = redirects
        self._rules = rules
        self._places: Counter[tuple[str, str]] = Counter()

    def load(self, data: Mapping[str, Any]) -> dict[str, Tally]:
        """Return, for each table, how many entries were "added", "updated" and "unchanged"."""
        sites, pages = entries(data, "sites", SiteEntry), entries(data, "pages", PageEntry)
        redirects = entries(data, "redirects", RedirectEntry)
        tallies = {"sites": self._load_sites(sites), "pages": self._load_pages(pages)}
        tallies["redirects"] = self._load_redirects(redirects)
        return tallies

    def warnings(self) -> Iterator[str]:
        """Yield what was loaded and cannot be visited. It may be meant for a domain yet to come."""
        sites = {site.code: site for site in self._sites.stored()}
        domains = enabled_domains(sites.values())
        for code, language, key, path in self._paths:
            if obstacle := self._reach.obstacle(sites[code], language, path, domains):
                yield f"Nobody can visit the page `{key}` ({code}, {language}). {obstacle}"
        for site in sites.values():
            if site.error_page and not self._pages._has_key(site.code, site.error_page):
                cause = (
                    f"The site `{site.code}` has no page `{site.error_page}` for its error page."
                )
                yield f"{cause} Add one, or correct `error_page`."
        yield from self._without_domain({code: site.languages for code, site in sites.items()})

    def _without_domain(self, languages: Mapping[str, tuple[str, ...]]) -> Iterator[str]:
        for (site, language), count in self._places.items():
            if language not in languages[site]:
                yield (
                    f"The site `{site}` has no domain in {language}, so nobody can visit "
                    f"{'1 entry' if count == 1 else f'{count} entries'}. Add a domain, or use one "
                    f"of its languages: {', '.join(languages[site]) or 'it has none'}."
                )

    def _load_sites(self, given: list[tuple[str, SiteEntry]]) -> Tally:
        sites = []
        for label, entry in given:
            domains = tuple(Domain(**asdict(domain)) for domain in entry.domains)
            with about(label):
                sites.append(self._sites.clean(replace(Site(**asdict(entry)), domains=domains)))
        before = {site.code: site for site in self._sites.stored()}
        with about("[[sites]]"):  # together, so that a domain can pass from one to another
            return Counter(_change(before.get(s.code), s) for s in self._sites.save(*sites))

    def _load_pages(self, given: list[tuple[str, PageEntry]]) -> Tally:
        seen: dict[tuple[str, str, str], str] = {}
        work, moving, rules = [], [], self._rules
        for label, entry in given:
            with about(label):
                name = rules.site(entry.site), clean_language(entry.language), rules.key(entry.key)
                _check_once(seen, name, label)
                values = {each.name: getattr(entry, each.name) for each in fields(PageContent)}
                content, page = rules.content(PageContent(**values)), self._pages.find(*name)
            self._places[name[:2]] += 1
            self._paths.append((*name, content.path))
            work.append((label, name, content, entry.published, page))
            moving += [page.id] if page and page.content.path != content.path else []
        tally: Tally = Counter()
        with self._pages._moving_together(moving):
            for label, name, content, published, page in work:
                with about(label):
                    if page is None:
                        self._pages.create(*name, content, AUTHOR, publish=published)
                    tally[self._update(page, content, published) if page else "added"] += 1
        return tally

    def _update(self, page: StoredPage, content: PageContent, published: bool) -> str:
        if is_same(page.content, content) and page.published == published:
            return "unchanged"  # An editor's newer draft stays the newest.
        goes_live = published or page.live_revision is not None
        self._pages.save(page.id, content, page.version, AUTHOR, publish=goes_live)
        if not published:
            self._pages.unpublish(page.id)
        return "updated"

    def _load_redirects(self, given: list[tuple[str, RedirectEntry]]) -> Tally:
        seen: dict[tuple[str, str, str], str] = {}
        tally: Tally = Counter()
        for label, entry in given:
            with about(label):
                before = self._redirects.find(entry.site, entry.language, entry.path)
                saved = self._redirects.save(**asdict(entry), id=before.id if before else None)
                _check_once(seen, (saved.site, saved.language, saved.path), label)
            self._places[saved.site, saved.language] += 1
            tally[_change(before, saved)] += 1
        return tally


def _check_once(seen: dict[Any, str], name: tuple[str, str, str], label: str) -> None:
    if seen.setdefault(name, label) != label:
        raise InvalidContent(f"It repeats {seen[name]}. Remove one of them.")


def _change(before: object, after: object) -> str:
    return "added" if before is None else "unchanged" if before == after else "updated"
