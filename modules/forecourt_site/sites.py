"""Changes sites and their domains."""

from __future__ import annotations

import re
import secrets
from dataclasses import dataclass, replace
from time import sleep
from typing import Any

from sqlalchemy import delete
from sqlalchemy.orm import Session
from werkzeug.exceptions import NotFound

from forecourt import Config, Event, Events
from forecourt_db import Transaction, lock
from forecourt_site.addresses import clean_domain_url, clean_language
from forecourt_site.choices import SiteChoices
from forecourt_site.directory import TRUSTED_SECONDS
from forecourt_site.errors import InvalidContent
from forecourt_site.models import DomainRow, SiteRow, StampRow, read_sites
from forecourt_site.records import BUILT_IN, Domain, Site, built_in_site

_CODE = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
_TAKEN_BY_THE_WEB_API = ("all", "schema", "docs")


@dataclass
class SiteDeleteBefore(Event):
    """Before a site is deleted. An observer removes its own data, or raises InvalidContent."""

    name = "site_delete_before"
    site: Site


class Sites:
    """Reads and changes sites in the caller's transaction. A broken rule raises InvalidContent."""

    def __init__(
        self,
        session: Session,
        transaction: Transaction,
        events: Events,
        choices: SiteChoices,
        config: Config,
    ) -> None:
        self._session = session
        self._transaction = transaction
        self._events = events
        self._choices = choices
        self._built_in = built_in_site(config["i18n.locale"])
        self._waited = False

    def all(self) -> list[Site]:
        """Return the sites, the default one first. While none is stored, that is the built-in."""
        return self.stored() or [self._built_in]

    def stored(self) -> list[Site]:
        """Return the stored sites."""
        return read_sites(self._session)

    def get(self, code: str) -> Site | None:
        """Return a site by its code, or None."""
        found = read_sites(self._session, code) if _CODE.fullmatch(code) else []
        if not found and code == self._built_in.code and not self.stored():
            return self._built_in
        return found[0] if found else None

    def create(self, site: Site) -> Site:
        """Store a site whose code is new, and return it."""
        lock(self._session, __name__)
        if any(site.code.strip() == other.code for other in self.stored()):
            raise InvalidContent(f"There is a site `{site.code}`. Choose another code.", "code")
        return self.save(site)[0]

    def save(self, *sites: Site) -> list[Site]:
        """Store sites by their codes, with exactly their domains, and return them.

        Marking one as the default unmarks the other. The first site is the default by itself.
        """
        given = [self.clean(site) for site in sites]
        lock(self._session, __name__)
        before = {site.code: site for site in self.stored()}
        after = _with_one_default(before, given)
        _check_distinct(after, {site.code for site in given})
        changed = [site for code, site in after.items() if site != before.get(code)]
        if changed:
            self._write(changed)
        return [after[site.code] for site in given]

    def delete(self, code: str) -> None:
        """Remove a site. The default one goes last."""
        lock(self._session, __name__)
        stored = {site.code: site for site in self.stored()}
        if code not in stored:
            raise NotFound(f"There is no stored site `{code}`.")
        if stored[code].default and len(stored) > 1:
            raise InvalidContent(f"`{code}` is the default site. Make another the default first.")
        self._events.dispatch(SiteDeleteBefore(stored[code]))
        self._session.execute(delete(DomainRow).where(DomainRow.site == code))
        self._session.execute(delete(SiteRow).where(SiteRow.code == code))
        self._announce()

    def clean(self, site: Site) -> Site:
        """Return one site as it would be stored, or raise for a fault of its own."""
        code = site.code.strip()
        if not _CODE.fullmatch(code) or code in _TAKEN_BY_THE_WEB_API:
            raise InvalidContent(
                f"{code[:80]!r} cannot be a site's code. Use up to 64 small letters, digits, "
                f'"_" and "-", and none of: {", ".join(_TAKEN_BY_THE_WEB_API)}.',
                "code",
            )
        texts: dict[str, Any] = {}
        for field in ("name", "error_page", "layout", "theme"):
            texts[field] = text = getattr(site, field).strip()
            if len(text) > 255 or not text.isprintable():
                cause = f"The {field.replace('_', ' ')} of `{code}` is not one short line."
                raise InvalidContent(f"{cause} Use up to 255 characters.", field)
        domains = tuple(
            Domain(clean_domain_url(d.url), clean_language(d.language, "domains"), bool(d.enabled))
            for d in site.domains
        )
        for domain in domains:
            self._choices.check_path(domain.prefix, "domains")
        self._choices.check(texts["layout"], texts["theme"])
        return Site(code, default=bool(site.default), domains=domains, **texts)

    def _write(self, sites: list[Site]) -> None:
        session = self._session
        for site in sites:
            session.execute(delete(DomainRow).where(DomainRow.site == site.code))
            row = session.get(SiteRow, site.code, populate_existing=True) or SiteRow(code=site.code)
            row.name, row.is_default, row.error_page = site.name, site.default, site.error_page
            row.layout, row.theme = site.layout, site.theme
            session.add(row)
        session.flush()
        session.add_all(
            DomainRow(url=d.url, site=site.code, position=n, language=d.language, enabled=d.enabled)
            for site in sites
            for n, d in enumerate(site.domains)
        )
        self._announce()

    def _announce(self) -> None:
        self._session.execute(delete(StampRow))
        self._session.add(StampRow(stamp=secrets.token_hex(16)))
        self._session.flush()
        self._transaction.after_commit(self._outwait_the_copies)

    def _outwait_the_copies(self) -> None:
        if not self._waited:
            self._waited = True
            sleep(TRUSTED_SECONDS)


def _with_one_default(before: dict[str, Site], given: list[Site]) -> dict[str, Site]:
    after: dict[str, Site] = {}
    for site in given:
        if after.setdefault(site.code, site) is not site:
            raise InvalidContent(f"The site `{site.code}` is given twice. Remove one.", "code")
    marked = [site.code for site in given if site.default]
    if len(marked) > 1:
        cause = f"`{marked[0]}` and `{marked[1]}` are both the default site."
        raise InvalidContent(f"{cause} Mark only one.", "default")
    # There is always a default site, so unmarking it alone changes nothing.
    default = next(iter([*marked, *(code for code in before if before[code].default), *after]), "")
    return {code: replace(s, default=code == default) for code, s in (before | after).items()}


def _check_distinct(sites: dict[str, Site], given: set[str]) -> None:
    owners: dict[str, str] = {}
    for site in sites.values():
        for domain in site.domains:
            if (owner := owners.get(domain.url)) is not None:
                raise InvalidContent(_duplicate(domain.url, {owner, site.code}, given), "domains")
            owners[domain.url] = site.code


def _duplicate(url: str, codes: set[str], given: set[str]) -> str:
    start = f"The domain {url} is a duplicate:"
    spelling = "" if url.startswith("/") else " Capitals and a default port make no difference."
    if codes <= given:
        where = " and ".join(f"`{code}`" for code in sorted(codes))
        return f"{start} it is listed twice, by {where}.{spelling} Remove one."
    [holder] = codes - given
    fix = (
        f"Choose another, or take it from `{holder}` first: in the admin area, or in the same "
        f'content file with [[sites]] code = "{holder}" and the domains that it keeps.'
    )
    if holder == BUILT_IN:
        fix += (
            " The built-in site is stored under that code when it gets its first page or "
            f'redirect. To go on with those, use the code "{holder}" for your site.'
        )
    return f"{start} the stored site `{holder}` has it.{spelling} {fix}"
