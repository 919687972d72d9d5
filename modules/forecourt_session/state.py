"""One request's copy of its session, from first use until it is saved."""

from __future__ import annotations

import contextlib
from typing import Any

from forecourt import Request, Scope
from forecourt_session.options import Options
from forecourt_session.records import Record, Records, encode
from forecourt_store import StoreUnavailable

ENVIRON_KEY = "forecourt.session"
"""Holds the State once it is used, and None once the middleware has passed."""

# A user's keys are kept with DATA before them, and so never clash with the other two.
DATA, FLASH, CSRF = ".", "flash", "csrf"

_MOST_COOKIES = 3


class State:
    def __init__(self, request: Request, scope: Scope, records: Records, options: Options) -> None:
        self._request = request
        self._scope = scope
        self._records = records
        self._cookie_name = options.cookie_name
        self._record: Record | None = None
        self._contents: dict[str, Any] | None = None
        self._renews = False
        self.destroyed = False

    @property
    def is_closed(self) -> bool:
        return self._request.environ.get(ENVIRON_KEY, self) is None

    def read(self) -> dict[str, Any]:
        # On every use, not just the first: it is how the HTML cache sees that a page is personal.
        cookies = self._request.cookies
        if self._contents is None:
            self._request.environ.setdefault(ENVIRON_KEY, self)
            # A browser sends one cookie of the name for each path that matches.
            ids = cookies.getlist(self._cookie_name)[:_MOST_COOKIES]
            self._record = next(filter(None, map(self._records.find, ids)), None)
            self._contents = self._original()
            self._scope.join(self)
        return self._contents

    def write(self) -> dict[str, Any]:
        if self.is_closed:
            raise RuntimeError(
                "The session is saved already, so this change would be lost. Make it in an action, "
                "or in middleware with an order above 20; not in a streamed body or in "
                "`send_response_before`."
            )
        return self.read()

    def put(self, key: str, value: Any) -> None:
        contents = self.write()
        self._records.encode(0, {**contents, key: value})  # Fail here, while all can roll back.
        contents[key] = value

    def renew(self) -> None:
        self.write().pop(CSRF, None)
        self._renews = True

    def destroy(self) -> None:
        self.write()
        if self._record:
            self._records.delete(self._record)
        self._record, self._contents, self.destroyed = None, {}, True

    def commit(self) -> None:
        """Saving waits for the middleware, since those inside it may yet change the session."""

    def rollback(self) -> None:
        self._contents, self._renews = self._original(), False

    def save(self) -> Record | None:
        """Store this request's changes, and return the session if it has a new id."""
        if self._contents is None:
            return None
        before, after = self._original(), self._contents
        changed = {key for key in before.keys() | after.keys() if _differs(key, before, after)}
        if self._renews or changed - {FLASH}:
            return self._save(changed, after)
        # The request's work is committed by now. A lost message is no reason to call it failed.
        with contextlib.suppress(StoreUnavailable):
            if changed:
                return self._save(changed, after)
            if self._record:
                self._records.keep_alive(self._record)
        return None

    def _save(self, changed: set[str], after: dict[str, Any]) -> Record | None:
        # Read again, so that what a slow request saves does not undo a quicker one's changes.
        current = self._record and self._records.find(self._record.id)
        if self._record and not current and not self._renews:
            return None
        merged = current.contents() if current else {}
        for key in changed:
            if key in after:
                merged[key] = after[key]
            else:
                merged.pop(key, None)
        if current and not self._renews:
            self._records.update(current, merged)
            return None
        created = self._records.create(merged) if merged else None
        if current:
            self._records.delete(current)
        return created

    def _original(self) -> dict[str, Any]:
        return self._record.contents() if self._record else {}


def _differs(key: str, before: dict[str, Any], after: dict[str, Any]) -> bool:
    return key not in before or key not in after or encode(before[key]) != encode(after[key])
