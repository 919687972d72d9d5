"""Reads the pages that visitors may see now."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, bindparam, case, func, or_, select
from sqlalchemy.orm import Session

from forecourt import Scope
from forecourt_cms import wildcards
from forecourt_cms.models import PageRow, RedirectRow, page_of, redirect_of
from forecourt_cms.records import StoredPage, StoredRedirect

# Plain rows, from statements that are built once: the ORM would double a request's time.
_PAGES, _REDIRECTS = PageRow.__table__, RedirectRow.__table__
_P = _PAGES.c


def _at(table: Any) -> tuple[Any, Any]:
    own = select(table).filter_by(site=bindparam("site"), language=bindparam("language"))
    many = own.where(table.c.path.in_(bindparam("paths", expanding=True)))
    return own.where(table.c.path == bindparam("path")), many


_PAGE_AT, _REDIRECT_AT = _at(_PAGES), _at(_REDIRECTS)
_WITH_KEY = select(_PAGES).filter_by(site=bindparam("site"), key=bindparam("key"))
_PATHS = _WITH_KEY.with_only_columns(
    _P.language, _P.path, _P.published, _P.appears_at, _P.expires_at
)


class Horizon:
    """The next moment at which a date changes what this scope has read."""

    def __init__(self, scope: Scope) -> None:
        self.now = datetime.now(UTC)
        self.next: datetime | None = None

    def note(self, *moments: datetime | None) -> None:
        for moment in moments:
            if moment and moment > self.now and (self.next is None or moment < self.next):
                self._move_to(moment)

    def _move_to(self, moment: datetime) -> None:
        self.next = moment


class PublishedPages:
    """Published pages that are within their dates. A cached response ends when one passes."""

    def __init__(self, session: Session, horizon: Horizon) -> None:
        self._session = session
        self._horizon = horizon

    def with_key(self, site: str, key: str) -> dict[str, StoredPage]:
        """Return a page in each of its languages."""
        rows = self._session.execute(_WITH_KEY, {"site": site, "key": key})
        return {row.language: page_of(row) for row in self._visible(rows)}

    def under(self, site: str, language: str, path: str = "/", limit: int = 20) -> list[StoredPage]:
        """Return the pages below `path`, the newest first. Wildcard pages are left out."""
        start = path.rstrip("/") + "/"
        scope = [_P.site == site, _P.language == language, _P.path != start]
        scope.append(func.substr(_P.path, 1, len(start)) == start)
        query = select(_PAGES).where(*self._listed(scope)).limit(limit)
        query = query.order_by(func.coalesce(_P.appears_at, _P.published_at).desc(), _P.id.desc())
        return [page_of(row) for row in self._session.execute(query)]

    def _listed(self, scope: Sequence[ColumnElement[bool]]) -> list[ColumnElement[bool]]:
        """Return the conditions for a list of pages, and note the next date that changes it."""
        now, dates = self._horizon.now, (_P.appears_at, _P.expires_at)
        scope = [*scope, _P.published, ~_P.path.endswith("/*")]
        coming = select(*(func.min(case((date > now, date))) for date in dates)).where(*scope)
        self._horizon.note(*self._session.execute(coming).one())
        return [
            *scope,
            or_(_P.appears_at.is_(None), _P.appears_at <= now),
            or_(_P.expires_at.is_(None), _P.expires_at > now),
        ]

    def _paths(self, site: str, key: str) -> dict[str, str]:
        rows = self._session.execute(_PATHS, {"site": site, "key": key})
        return {row.language: row.path for row in self._visible(rows)}

    def _candidates(
        self, site: str, language: str, path: str
    ) -> Iterator[StoredRedirect | tuple[StoredPage, dict[str, Any]]]:
        """Yield what could answer `path`, the best first: redirects, and pages with parameters."""
        exact = [] if wildcards.is_wildcard(path) else [path]
        for paths in (exact, wildcards.covering(path)):
            redirects = {row.path: row for row in self._rows(_REDIRECT_AT, site, language, paths)}
            rows = self._visible(self._rows(_PAGE_AT, site, language, paths))
            pages = {row.path: row for row in rows}
            for each in paths:
                if each in redirects:
                    yield redirect_of(redirects[each])
                params = wildcards.match(each, pages[each].params, path) if each in pages else None
                if params is not None:
                    yield page_of(pages[each]), params

    def _rows(self, queries: tuple[Any, Any], site: str, language: str, paths: list[str]) -> Any:
        values: dict[str, Any] = {"site": site, "language": language}
        if len(paths) == 1:
            return self._session.execute(queries[0], values | {"path": paths[0]}).all()
        return self._session.execute(queries[1], values | {"paths": paths}).all() if paths else []

    def _visible(self, rows: Iterable[Any]) -> list[Any]:
        now, visible = self._horizon.now, []
        for row in rows:
            if row.published:
                appears, expires = row.appears_at, row.expires_at
                self._horizon.note(appears, expires)
                if (appears is None or appears <= now) and (expires is None or expires > now):
                    visible.append(row)
        return visible
