"""Changes redirects, and keeps them free of chains and loops."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from forecourt_cms import wildcards
from forecourt_cms.models import PageRow, RedirectRow, fetch, lock_content
from forecourt_cms.records import StoredRedirect
from forecourt_cms.rules import Rules
from forecourt_cms.targets import clean_target, joined, lead, split
from forecourt_site import InvalidContent, clean_language

_PERMANENT = (301, 308)
_STATUSES = (301, 302, 303, 307, 308)
MOST_HOPS = 20


class Redirects:
    """Works in the caller's transaction. A broken rule raises InvalidContent."""

    def __init__(self, session: Session, rules: Rules) -> None:
        self._session = session
        self._rules = rules

    def get(self, id: int) -> StoredRedirect:
        """Return a redirect, or raise NotFound."""
        return fetch(self._session, RedirectRow, "redirect", id).record()

    def find(self, site: str, language: str, path: str) -> StoredRedirect | None:
        """Return the redirect from a path, or None."""
        row = self._at(site.strip(), clean_language(language), wildcards.clean_pattern(path))
        return row.record() if row else None

    def save(
        self,
        site: str,
        language: str,
        path: str,
        target: str,
        status: int = 301,
        id: int | None = None,
    ) -> StoredRedirect:
        """Add a redirect, or change the one with `id`. It outranks a page at its path.

        A target that itself redirects for good is replaced by where that leads.
        """
        language, path = clean_language(language), self._rules.path(path)
        target = clean_target(target, path)
        if status not in _STATUSES:
            cause = f"{status} is not the status of a redirect."
            raise InvalidContent(f"{cause} Use 301 if it is for good, or 302.", "status")
        lock_content(self._session)
        site = self._rules.site(site)
        row = RedirectRow() if id is None else fetch(self._session, RedirectRow, "redirect", id)
        if (other := self._at(site, language, path)) and other is not row:
            cause = f"{path} redirects to {other.target} already."
            raise InvalidContent(f"{cause} Change that redirect.", "path")
        target = self._end_of(site, language, path, target, row)
        if (row.site, row.language, row.path, row.target, row.status) != (
            new := (site, language, path, target, status)
        ):
            row.site, row.language, row.path, row.target, row.status = new
            self._session.add(row)
            if status in _PERMANENT:
                self._retarget(site, language, {path: target})
            self._session.flush()
        return row.record()

    def delete(self, id: int) -> None:
        """Remove a redirect."""
        lock_content(self._session)
        self._session.delete(fetch(self._session, RedirectRow, "redirect", id))
        self._session.flush()

    def _follow_pages(
        self, site: str, language: str, moves: Mapping[str, str], arrivals: Collection[str]
    ) -> None:
        """Pages have moved, all at once, and now stand at `arrivals`."""
        for path in arrivals:
            if row := self._at(site, language, path):
                self._session.delete(row)
        # An exact path has nothing to put in the place of a star.
        moves = {
            old: new
            for old, new in moves.items()
            if wildcards.is_wildcard(old) or not wildcards.is_wildcard(new)
        }
        self._retarget(site, language, moves)
        for old, new in moves.items():
            if old not in arrivals and not self._at(site, language, old):
                row = RedirectRow(site=site, language=language, path=old, target=new, status=301)
                self._session.add(row)
        self._session.flush()

    def _retarget(self, site: str, language: str, moves: Mapping[str, str]) -> None:
        query = select(RedirectRow).filter_by(site=site, language=language)
        rows = {
            row: new
            for old, new in moves.items()
            for row in self._session.scalars(
                query.where(RedirectRow.target.startswith(old, autoescape=True))
            )
            if split(row.target)[0] == old
        }
        for row, new in rows.items():
            row.target = joined(new, row.target)

    def _end_of(self, site: str, language: str, path: str, target: str, own: RedirectRow) -> str:
        proposed = RedirectRow(site=site, language=language, path=path, target=target)
        hops = self._hops([path, split(target)[0]], proposed, own)
        if wildcards.is_wildcard(path):  # It may close a loop for just one of its paths.
            query = select(RedirectRow).filter_by(site=site, language=language)
            query = query.where(RedirectRow.target.startswith(path[:-1], autoescape=True))
            for row in self._session.scalars(query).all():
                if row is not own:
                    self._hops([row.path, split(row.target)[0]], proposed, own)
        for source, row in hops:
            if row.status not in _PERMANENT or row.path != source:
                break
            target = joined(row.target, target)
        return target

    def _hops(
        self, trail: list[str], proposed: RedirectRow, own: RedirectRow
    ) -> list[tuple[str, RedirectRow]]:
        """Follow `trail` on, with `proposed` in the place of `own`. Raise if it goes round."""
        hops = []
        while trail[-1].startswith("/"):
            if trail[-1] in trail[:-1] or len(trail) > MOST_HOPS:
                cause = f"The redirects would go round: {' → '.join(trail[:6])}."
                raise InvalidContent(f"{cause} Choose another target.", "target")
            found = self._next(trail[-1], proposed, own)
            if found is None:
                break
            hops.append((trail[-1], found[0]))
            trail.append(split(found[1])[0])
        return hops

    def _next(
        self, path: str, proposed: RedirectRow, own: RedirectRow
    ) -> tuple[RedirectRow, str] | None:
        site, language = proposed.site, proposed.language
        page = select(PageRow.id).filter_by(site=site, language=language, path=path)
        for pattern in (path, *wildcards.covering(path)):
            row = proposed if pattern == proposed.path else self._at(site, language, pattern)
            if row and row is not own and (following := lead(row.path, row.target, path)):
                return row, following
            if pattern == path and self._session.scalar(page):  # It outranks a wider redirect.
                break
        return None

    def _at(self, site: str, language: str, path: str) -> RedirectRow | None:
        query = select(RedirectRow).filter_by(site=site, language=language, path=path)
        return self._session.scalar(query.execution_options(populate_existing=True))
