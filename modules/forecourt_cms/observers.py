"""Keeps a site from being deleted with its pages."""

from __future__ import annotations

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from forecourt_cms.models import PageRow, RedirectRow, lock_content
from forecourt_site import InvalidContent, SiteDeleteBefore


class KeepSiteWithPages:
    def __init__(self, session: Session) -> None:
        self._session = session

    def execute(self, event: SiteDeleteBefore) -> None:
        code = event.site.code
        lock_content(self._session)
        if count := self._session.scalar(select(func.count()).where(PageRow.site == code)):
            cause = f"The site `{code}` has {count} page{'' if count == 1 else 's'}."
            raise InvalidContent(f"{cause} Delete its pages first, or disable its domains.")
        self._session.execute(delete(RedirectRow).where(RedirectRow.site == code))
