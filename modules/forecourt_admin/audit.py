"""The audit log: who changed what."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from sqlalchemy import delete
from sqlalchemy.orm import Session

from forecourt import Access, Config, Request
from forecourt_admin.models import AuditEntry

_LONGEST_LINE = 500


class Audit:
    """Writes the audit log in the scope's transaction, so an entry stands only with its change."""

    def __init__(
        self, session: Session, access: Access, request: Request | None, config: Config
    ) -> None:
        self._session = session
        self._access = access
        self._address = (request and request.remote_addr) or ""
        self._days: int = config["admin.audit_days"]
        self._has_recorded = False

    def record(self, message: str, details: Sequence[str] = (), *, user: str | None = None) -> None:
        """Add an entry, with a line for each of `details`. `user` is the caller unless given."""
        now = datetime.now(UTC)
        if self._days and not self._has_recorded:
            oldest = now - timedelta(days=self._days)
            self._session.execute(delete(AuditEntry).where(AuditEntry.at < oldest))
        if user is None:
            user = self._access.identity.name if self._access.identity else ""
        entry = AuditEntry(
            at=now,
            user_name=_line(user)[:255],
            address=self._address[:64],
            message=_line(message),
            details="\n".join(map(_line, details)),
        )
        self._session.add(entry)
        self._has_recorded = True


def _line(text: str) -> str:
    short = text if len(text) <= _LONGEST_LINE else text[: _LONGEST_LINE - 1] + "…"
    return "".join(character if character.isprintable() else " " for character in short)
