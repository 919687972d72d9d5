"""What editors do with pages."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from forecourt_cms.models import PageRow, RevisionRow, content_of, fetch, lock_content
from forecourt_cms.records import PageContent, Revision, StoredPage
from forecourt_cms.redirects import Redirects
from forecourt_cms.rules import Rules, is_same
from forecourt_site import InvalidContent, clean_language

_Place = tuple[str, str]


class EditConflict(InvalidContent):
    """Somebody else has saved the page since this edit began. `latest` is what they saved."""

    code = 409

    def __init__(self, latest: Revision) -> None:
        super().__init__(
            f"{latest.author or 'Somebody else'} saved this page while you were editing it "
            f"(revision {latest.number}). Look at their changes, and then save again."
        )
        self.latest = latest


class Pages:
    """Works in the caller's transaction. A broken rule raises InvalidContent, and writes nothing.

    An unknown id or revision raises NotFound.
    """

    def __init__(self, session: Session, rules: Rules, redirects: Redirects) -> None:
        self._session = session
        self._rules = rules
        self._redirects = redirects
        self._moves: defaultdict[_Place, dict[str, str]] = defaultdict(dict)
        self._arrivals: defaultdict[_Place, set[str]] = defaultdict(set)
        self._parked: dict[int, str] | None = None

    def get(self, id: int) -> StoredPage:
        """Return a page, published or not."""
        return self._row(id).record()

    def find(self, site: str, language: str, key: str) -> StoredPage | None:
        """Return a page by its key, or None."""
        row = self._one(site=site.strip(), language=clean_language(language), key=key.strip())
        return row.record() if row else None

    def translations(self, page: StoredPage) -> list[StoredPage]:
        """Return the same page in the site's other languages."""
        query = select(PageRow).filter_by(site=page.site, key=page.key).order_by(PageRow.language)
        return [row.record() for row in self._session.scalars(query) if row.id != page.id]

    def revisions(self, id: int) -> list[Revision]:
        """Return a page's history, the newest first."""
        query = select(RevisionRow).filter_by(page_id=self._row(id).id)
        rows = self._session.scalars(query.order_by(RevisionRow.number.desc()))
        return [row.record() for row in rows]

    def revision(self, id: int, number: int | None = None) -> Revision:
        """Return one revision, or the newest, which is the one to edit."""
        number = self._row(id).version if number is None else number
        return fetch(self._session, RevisionRow, "revision", id, number).record()

    def create(
        self,
        site: str,
        language: str,
        key: str,
        content: PageContent,
        author: str = "",
        publish: bool = False,
    ) -> StoredPage:
        """Add a page. The same key in another language makes it a translation."""
        language, key = clean_language(language), self._rules.key(key)
        content = self._rules.content(content)
        lock_content(self._session)
        site = self._rules.site(site)
        if self._one(site=site, language=language, key=key):
            cause = f"The site `{site}` has a page `{key}` in the language {language}."
            raise InvalidContent(f"{cause} Edit that one, or choose another key.", "key")
        row = PageRow(site=site, language=language, key=key, published=False, version=0)
        row.live_revision = row.published_at = None
        self._check_free(row, content.path)
        self._add_revision(row, content, author)
        return self._put_live(row, content, 1) if publish else row.record()

    def save(
        self, id: int, content: PageContent, version: int, author: str = "", publish: bool = False
    ) -> StoredPage:
        """Add a revision, unless nothing changed. `version` is the one that the edit began at.

        Raises EditConflict if that is no longer the newest.
        """
        content, row = self._rules.content(content), self._locked(id)
        latest = self.revision(id, row.version)
        if not is_same(content, latest.content):
            if version != row.version:
                raise EditConflict(latest)
            self._check_free(row, content.path)
            self._add_revision(row, content, author)
        return self._put_live(row, content, row.version) if publish else row.record()

    def publish(self, id: int, number: int | None = None) -> StoredPage:
        """Show a revision, or the newest, to visitors. A path that changes leaves a 301 behind."""
        row = self._locked(id)
        revision = self.revision(id, number)
        return self._put_live(row, revision.content, revision.number)

    def unpublish(self, id: int) -> StoredPage:
        """Hide a page. It keeps its path and its history."""
        row = self._locked(id)
        if row.published:
            row.published, row.updated_at = False, datetime.now(UTC)
            self._session.flush()
        return row.record()

    def restore(self, id: int, number: int, author: str = "") -> StoredPage:
        """Save an earlier revision again, as the newest draft."""
        version = self._locked(id).version
        return self.save(id, self.revision(id, number).content, version, author)

    def delete(self, id: int) -> None:
        """Remove a page in one language, with its history."""
        self._session.delete(self._locked(id))
        self._session.flush()

    @contextlib.contextmanager
    def _moving_together(self, ids: Iterable[int]) -> Iterator[None]:
        """Free the paths of these pages, so that they can trade places inside the block."""
        self._parked = {}
        try:
            for row in map(self._locked, ids):
                self._parked[row.id], row.path = row.path, f"#{row.id}"
                self._session.flush()
            yield
        finally:
            self._parked = None
        self._settle_redirects()

    def _add_revision(self, row: PageRow, content: PageContent, author: str) -> None:
        row.version, row.updated_at = row.version + 1, datetime.now(UTC)
        if row.live_revision is None:
            row.fill(content)
        self._session.add(row)
        self._session.flush()
        revision = RevisionRow(page_id=row.id, number=row.version, created_at=row.updated_at)
        revision.author = author[:255]
        revision.fill(content)
        self._session.add(revision)
        self._session.flush()

    def _put_live(self, row: PageRow, content: PageContent, number: int) -> StoredPage:
        if row.published and row.live_revision == number and is_same(content_of(row), content):
            return row.record()
        self._check_free(row, content.path)
        place, old = (row.site, row.language), (self._parked or {}).get(row.id, row.path)
        if row.live_revision is None or old != content.path:
            self._arrivals[place].add(content.path)
        if row.live_revision is not None and old != content.path:
            self._moves[place][old] = content.path
        row.fill(content)
        row.html, row.html_stamp = self._rules.sanitised(content.body)
        row.published, row.live_revision, row.updated_at = True, number, datetime.now(UTC)
        row.published_at = row.published_at or row.updated_at
        self._session.flush()
        if self._parked is None:
            self._settle_redirects()
        return row.record()

    def _settle_redirects(self) -> None:
        while self._arrivals:
            place, arrivals = self._arrivals.popitem()
            self._redirects._follow_pages(*place, self._moves.pop(place, {}), arrivals)

    def _has_key(self, site: str, key: str) -> bool:
        return self._one(site=site, key=key) is not None

    def _check_free(self, row: PageRow, path: str) -> None:
        other = self._one(site=row.site, language=row.language, path=path)
        if other is not None and other is not row:
            cause = f"The page `{other.key}` has the path {path}."
            raise InvalidContent(f"{cause} Move that page, or choose another path.", "path")

    def _one(self, **values: str) -> PageRow | None:
        query = select(PageRow).filter_by(**values).execution_options(populate_existing=True)
        return self._session.scalar(query)

    def _row(self, id: int) -> PageRow:
        return fetch(self._session, PageRow, "page", id)

    def _locked(self, id: int) -> PageRow:
        lock_content(self._session)
        return self._row(id)
