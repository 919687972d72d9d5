"""What an admin action has at hand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

from sqlalchemy.exc import DataError, IntegrityError
from sqlalchemy.orm import Session
from werkzeug.exceptions import Unauthorized

from forecourt import Access, Identity, Redirect
from forecourt_admin.addresses import Addresses
from forecourt_admin.audit import Audit
from forecourt_admin.forms import Form
from forecourt_db import ChangeRefused, Transaction
from forecourt_session import Flash

_MOST_TOLD = 3


class Admin:
    """Inject it into an admin action, for links, the user, and the ending of a change."""

    def __init__(
        self,
        addresses: Addresses,
        access: Access,
        audit: Audit,
        flash: Flash,
        session: Session,
        transaction: Transaction,
    ) -> None:
        self._addresses = addresses
        self._access = access
        self._audit = audit
        self._flash = flash
        self._session = session
        self._transaction = transaction

    @property
    def user(self) -> Identity:
        """Who is logged in. Raises Unauthorized if nobody is."""
        if self._access.identity is None:
            raise Unauthorized
        return self._access.identity

    def url(self, action: type, /, **params: Any) -> str:
        """Return the link to an admin action, by its class."""
        return self._addresses.url(action, **params)

    def done(
        self,
        message: str | Sequence[str],
        to: type,
        params: dict[str, Any] | None = None,
        *,
        form: Form | None = None,
        kind: Literal["success", "info", "warning", "error"] = "success",
    ) -> Redirect:
        """End a change: put it in the audit log, tell the user, and go `to` an action.

        An action on many rows gives a message for each. With `form`, the log has what changed.
        Raises Conflict, after a rollback, if the database refuses the change.
        """
        try:
            self._session.flush()
        except (IntegrityError, DataError) as error:
            self._session.rollback()
            raise ChangeRefused(error) from error
        messages = [message] if isinstance(message, str) else message
        for text in messages:
            self._audit.record(text, form.changes() if form else ())
        told = " ".join(messages[:_MOST_TOLD]) or "Nothing was selected, so nothing was changed."
        if len(messages) > _MOST_TOLD:
            told += f" And {len(messages) - _MOST_TOLD} more."
        self._transaction.after_commit(lambda: self._flash.add(told, kind if messages else "info"))

        target, back = self.url(to, **(params or {})), self._addresses.back()
        # Someone who came from that very list gets their search and their page back.
        return Redirect(back if back and back.partition("?")[0] == target else target, status=303)
