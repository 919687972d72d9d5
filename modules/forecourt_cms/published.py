"""Reads the pages that visitors may see now."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, and_, bindparam, case, func, or_, select

from forecourt_cms import wildcards
from forecourt_cms.horizon import Horizon
from forecourt_cms.models import PAGE_COLUMNS, PageRow, RedirectRow, page_of, redirect_of
from forecourt_cms.records import StoredPage, StoredRedirect
from forecourt_cms.sanitising import Sanitised
from forecourt_db import Transaction

# Plain rows, from statements that are built once: the ORM would double a request's time.
_PAGES, _REDIRECTS = PageRow.__table__, RedirectRow.__table__
_P = _PAGES.c
_SHOWN = (*PAGE_COLUMNS, _P.html, _P.html_stamp)


def _in_place(table: Any, *, many: bool) -> ColumnElement[bool]:
    path = table.c.path
    return and_(
        table.c.site == bindparam("site"),
        table.c.language == bindparam("language"),
        path.in_(bindparam("paths", expanding=True)) if many else path == bindparam("path"),
    )


_PAGES_AT = select(*_SHOWN).where(_in_place(_PAGES, many=True))
_REDIRECTS_AT = select(_REDIRECTS).where(_in_place(_REDIRECTS, many=True))
_REDIRECT_AT = select(_REDIRECTS).where(_in_place(_REDIRECTS, many=False))
# The join saves a page that is found the query for a redirect, which it seldom has.
_PAGE_AT = (
    select(*_SHOWN, _REDIRECTS.c.id.label("redirect"))
    .select_from(_PAGES.outerjoin(_REDIRECTS, _in_place(_REDIRECTS, many=False)))
    .where(_in_place(_PAGES, many=False))
)
_WITH_KEY = select(*_SHOWN).filter_by(site=bindparam("site"), key=bindparam("key"))
_PATHS = _WITH_KEY.with_only_columns(
    _P.language, _P.path, _P.published, _P.appears_at, _P.expires_at
)


class PublishedPages:
    """Published pages that are within their dates. A cached response ends when one passes."""

    def __init__(self, transaction: Transaction, horizon: Horizon) -> None:
        self._read = transaction.read
        self._horizon = horizon
        self._sanitised: dict[int, Sanitised] = {}

    def with_key(self, site: str, key: str) -> dict[str, StoredPage]:
        """Return a page in each of its languages."""
        rows = self._read(_WITH_KEY, {"site": site, "key": key})
        return {row.language: self._shown(row) for row in self._visible(rows)}

    def under(self, site: str, language: str, path: str = "/", limit: int = 20) -> list[StoredPage]:
        """Return the pages below `path`, the newest first. Wildcard pages are left out."""
        start = path.rstrip("/") + "/"
        scope = [_P.site == site, _P.language == language, _P.path != start]
        scope.append(func.substr(_P.path, 1, len(start)) == start)
        query = select(*PAGE_COLUMNS).where(*self._listed(scope)).limit(limit)
        query = query.order_by(func.coalesce(_P.appears_at, _P.published_at).desc(), _P.id.desc())
        return [page_of(row) for row in self._read(query)]

    def _listed(self, scope: Sequence[ColumnElement[bool]]) -> list[ColumnElement[bool]]:
        """Return the conditions for a list of pages, and note the next date that changes it."""
        now, dates = self._horizon.now, (_P.appears_at, _P.expires_at)
        scope = [*scope, _P.published, ~_P.path.endswith("/*")]
        coming = select(*(func.min(case((date > now, date))) for date in dates)).where(*scope)
        self._horizon.note(*self._read(coming)[0])
        return [
            *scope,
            or_(_P.appears_at.is_(None), _P.appears_at <= now),
            or_(_P.expires_at.is_(None), _P.expires_at > now),
        ]

    def _paths(self, site: str, key: str) -> dict[str, str]:
        rows = self._read(_PATHS, {"site": site, "key": key})
        return {row.language: row.path for row in self._visible(rows)}

    def _candidates(
        self, site: str, language: str, path: str
    ) -> Iterator[StoredRedirect | tuple[StoredPage, dict[str, Any]]]:
        """Yield what could answer `path`, the best first: redirects, and pages with parameters."""
        exact = [] if wildcards.is_wildcard(path) else [path]
        for paths in (exact, wildcards.covering(path)):
            redirects, pages = self._rows(site, language, paths)
            for each in paths:
                if each in redirects:
                    yield redirect_of(redirects[each])
                params = wildcards.match(each, pages[each].params, path) if each in pages else None
                if params is not None:
                    yield self._shown(pages[each]), params

    def _rows(
        self, site: str, language: str, paths: list[str]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the redirects and the visible pages at these paths."""
        values: dict[str, Any] = {"site": site, "language": language}
        pages: Sequence[Any] = ()
        redirects: Sequence[Any] = ()
        if len(paths) == 1:
            values["path"] = paths[0]
            pages = self._read(_PAGE_AT, values)
            if not pages or pages[0].redirect is not None:
                redirects = self._read(_REDIRECT_AT, values)
        elif paths:
            values["paths"] = paths
            pages = self._read(_PAGES_AT, values)
            redirects = self._read(_REDIRECTS_AT, values)
        return {row.path: row for row in redirects}, {row.path: row for row in self._visible(pages)}

    def _shown(self, row: Any) -> StoredPage:
        """Return a page that may be rendered, and keep its sanitised body at hand for that."""
        page = page_of(row)
        self._sanitised[page.id] = Sanitised(row.html, row.html_stamp)
        return page

    def _visible(self, rows: Iterable[Any]) -> list[Any]:
        now, visible = self._horizon.now, []
        for row in rows:
            if row.published:
                appears, expires = row.appears_at, row.expires_at
                self._horizon.note(appears, expires)
                if (appears is None or appears <= now) and (expires is None or expires > now):
                    visible.append(row)
        return visible
