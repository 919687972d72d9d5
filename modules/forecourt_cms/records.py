"""Pages, revisions and redirects, as plain values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime


@dataclass(frozen=True)
class PageContent:
    """What a revision holds. `params` types the segments that a final "/*" stands for, in order."""

    path: str
    title: str
    body: str = ""
    description: str = ""
    params: Mapping[str, str] = field(default_factory=dict)
    layout: str = ""
    theme: str = ""
    appears_at: datetime | None = None
    expires_at: datetime | None = None


@dataclass(frozen=True)
class StoredPage:
    """A page in one language. `content` is that of `live_revision`, or else of the newest."""

    id: int
    site: str
    language: str
    key: str
    content: PageContent
    published: bool
    version: int
    live_revision: int | None
    updated_at: datetime

    @property
    def has_draft(self) -> bool:
        """Whether the newest revision, whose number is `version`, has yet to be published."""
        return self.version != self.live_revision

    @property
    def status(self) -> str:
        """One of "draft", "unpublished", "scheduled", "expired" and "published"."""
        if not self.published:
            return "draft" if self.live_revision is None else "unpublished"
        now, content = datetime.now(UTC), self.content
        if content.appears_at and content.appears_at > now:
            return "scheduled"
        return "expired" if content.expires_at and content.expires_at <= now else "published"


@dataclass(frozen=True)
class Revision:
    """A page's content as somebody saved it. Numbers start at 1 for each page."""

    page_id: int
    number: int
    content: PageContent
    author: str
    created_at: datetime


@dataclass(frozen=True)
class StoredRedirect:
    """`target` is a path of the same site and language, or a full URL."""

    id: int
    site: str
    language: str
    path: str
    target: str
    status: int
