"""The audit log."""

from __future__ import annotations

from sqlalchemy import select

from forecourt import Action
from forecourt_admin import Column, ListPage
from forecourt_admin.models import AuditEntry


class Index(Action):
    access = "admin.audit"

    def execute(self) -> ListPage:
        columns = [
            Column("at", "When"),
            Column("user_name", "Who", search=True),
            Column("message", "What", search=True, sort=False),
            Column("details", search=True, sort=False, kind="note"),
            Column("address", "From", search=True, kind="code"),
        ]
        return ListPage("Audit log", select(AuditEntry), columns, sort="-at")
