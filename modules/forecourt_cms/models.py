"""The CMS's tables. Select from them freely, and write through `Pages` and `Redirects`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from datetime import datetime
from typing import Any, TypeVar

from sqlalchemy import JSON, ForeignKey, String, Text, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column
from werkzeug.exceptions import NotFound

from forecourt_cms.records import PageContent, Revision, StoredPage, StoredRedirect
from forecourt_db import lock, new_registry

_CONTENT = tuple(each.name for each in fields(PageContent))
_PAGE = (
    *("id", "site", "language", "key", *_CONTENT),
    *("published", "version", "live_revision", "updated_at"),
)


class Base(DeclarativeBase):
    registry = new_registry()


class _Content:
    path: Mapped[str] = mapped_column(String(500))
    title: Mapped[str] = mapped_column(String(255))
    body: Mapped[str] = mapped_column(Text)
    description: Mapped[str] = mapped_column(String(1000))
    params: Mapped[dict[str, str]] = mapped_column(JSON)  # JSONB would lose their order
    layout: Mapped[str] = mapped_column(String(255))
    theme: Mapped[str] = mapped_column(String(255))
    appears_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]

    def fill(self, content: PageContent) -> None:
        for name in _CONTENT:
            setattr(self, name, getattr(content, name))
        self.params = dict(content.params)


class PageRow(_Content, Base):
    """It holds a copy of its live revision, so that a request reads one row."""

    __tablename__ = "cms_page"
    __table_args__ = (
        UniqueConstraint("site", "language", "path"),
        UniqueConstraint("site", "key", "language"),
        {"sqlite_autoincrement": True},  # An old preview link must not show a later page.
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    site: Mapped[str] = mapped_column(String(64))
    language: Mapped[str] = mapped_column(String(16))
    key: Mapped[str] = mapped_column(String(255))
    published: Mapped[bool]
    version: Mapped[int]
    live_revision: Mapped[int | None]
    published_at: Mapped[datetime | None]
    updated_at: Mapped[datetime]
    html: Mapped[str] = mapped_column(Text, server_default="")
    html_stamp: Mapped[str] = mapped_column(String(48), server_default="")

    def record(self) -> StoredPage:
        return page_of([getattr(self, name) for name in _PAGE])


class RevisionRow(_Content, Base):
    __tablename__ = "cms_revision"

    page_id: Mapped[int] = mapped_column(
        ForeignKey(PageRow.id, ondelete="CASCADE"), primary_key=True
    )
    number: Mapped[int] = mapped_column(primary_key=True)
    author: Mapped[str] = mapped_column(String(255))
    created_at: Mapped[datetime]

    def record(self) -> Revision:
        return Revision(self.page_id, self.number, content_of(self), self.author, self.created_at)


class RedirectRow(Base):
    __tablename__ = "cms_redirect"
    __table_args__ = (UniqueConstraint("site", "language", "path"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    site: Mapped[str] = mapped_column(String(64))
    language: Mapped[str] = mapped_column(String(16))
    path: Mapped[str] = mapped_column(String(500))
    target: Mapped[str] = mapped_column(String(2000))
    status: Mapped[int]

    def record(self) -> StoredRedirect:
        return redirect_of(self)


def content_of(row: Any) -> PageContent:
    return PageContent(*[getattr(row, name) for name in _CONTENT])


PAGE_COLUMNS = tuple(PageRow.__table__.c[name] for name in _PAGE)


def page_of(row: Sequence[Any]) -> StoredPage:
    """`row` starts with PAGE_COLUMNS. Reading them by name would take five times as long."""
    id, site, language, key, *content, published, version, live, updated_at = row[: len(_PAGE)]
    return StoredPage(
        id, site, language, key, PageContent(*content), published, version, live, updated_at
    )


def redirect_of(row: Any) -> StoredRedirect:
    return StoredRedirect(row.id, row.site, row.language, row.path, row.target, row.status)


R = TypeVar("R", bound=Base)


def fetch(session: Session, model: type[R], what: str, *ids: int) -> R:
    """Return a row as it is now, and not as this session last saw it, or raise NotFound."""
    is_possible = all(0 < each < 2**31 for each in ids)
    row = session.get(model, ids, populate_existing=True) if is_possible else None
    if row is None:
        raise NotFound(f"There is no such {what}. It may have been deleted.")
    return row


def lock_content(session: Session) -> None:
    """Editors take turns, since the rules about paths and redirects span several rows."""
    lock(session, "forecourt_cms")
