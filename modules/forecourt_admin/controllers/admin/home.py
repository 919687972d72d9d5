"""The first screen."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from forecourt import Action
from forecourt_admin import Admin, Screen
from forecourt_admin.controllers.admin import audit
from forecourt_admin.models import AuditEntry


@dataclass
class Index(Action):
    access = "authenticated"

    admin: Admin
    session: Session

    def execute(self) -> Screen:
        context: dict[str, object] = {}
        if self.admin.user.allows(audit.Index.access):
            latest = select(AuditEntry).order_by(AuditEntry.id.desc()).limit(6)
            context = {
                "recent": self.session.scalars(latest).all(),
                "log_url": self.admin.url(audit.Index),
            }
        return Screen(f"Hello, {self.admin.user.name}", "forecourt_admin::home.html", context)
