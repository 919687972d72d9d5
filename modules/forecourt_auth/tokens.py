"""Manages API tokens, and says whose a secret is."""

from __future__ import annotations

import hashlib
import re
import secrets
from collections.abc import Iterable
from datetime import timedelta

from sqlalchemy import delete
from werkzeug.exceptions import Unauthorized

from forecourt import Identity
from forecourt_auth.directory import Directory
from forecourt_auth.models import TokenRow, UserRow, now
from forecourt_auth.records import Token, User
from forecourt_auth.rules import EVERYTHING, AuthError, clean_name, clean_resources, require_cover

# The prefix lets a secret scanner find a token, and keeps one from starting with a dash.
_PREFIX = "fct_"
_SECRET = re.compile(_PREFIX + r"[A-Za-z0-9_-]{43}")
_LONGEST_LIFETIME = timedelta(days=36500)


class Tokens:
    """Only a digest of each secret is stored. Changes are made in the scope's transaction."""

    def __init__(self, directory: Directory) -> None:
        self._directory = directory
        self._session = directory.session

    def all(self) -> list[Token]:
        """Return every token, the oldest first."""
        return [row.record() for row in self._directory.rows(TokenRow)]

    def get(self, id: int) -> Token:
        """Return a token, or raise NotFound."""
        return self._directory.get(TokenRow, id).record()

    def create(
        self,
        name: str,
        resources: Iterable[str],
        lifetime: timedelta | None = None,
        *,
        by: Identity | None,
    ) -> tuple[Token, str]:
        """Return a new token and its secret, which cannot be had again.

        `by` must have all of `resources`. If `by` is a user, the token is that user's.
        """
        granted = clean_resources(resources)
        claims = require_cover(by, granted, "grant that").claims
        user = self._directory.get(UserRow, claims["user_id"]) if "user_id" in claims else None
        return self._add(name, granted, lifetime, user.record() if user else None)

    def issue(self, user: User, lifetime: timedelta) -> tuple[Token, str]:
        """Return a token with all that `user` has, and its secret. Check who is asking first."""
        expired = (TokenRow.user_id == user.id, TokenRow.expires_at <= now())
        self._session.execute(delete(TokenRow).where(*expired))
        return self._add("login", [EVERYTHING], lifetime, user)

    def revoke(self, id: int, *, by: Identity | None) -> None:
        """Remove a token. `by` must have all that it has."""
        row = self._directory.get(TokenRow, id)
        require_cover(by, row.effective_resources(), f"revoke the token {row.name}")
        self._session.execute(delete(TokenRow).where(TokenRow.id == id))

    def identity(self, secret: str) -> Identity | None:
        """Return the caller that a secret stands for, or None if it is unknown or has ended."""
        if not _SECRET.fullmatch(secret):
            return None
        row = next(iter(self._directory.rows(TokenRow, TokenRow.digest == _digest(secret))), None)
        if row is None or (row.expires_at is not None and row.expires_at <= now()):
            return None
        if row.user is not None and (not row.user.enabled or row.user.stamp != row.user_stamp):
            return None
        caller = row.user.identity() if row.user else Identity(row.name)
        claims = {**caller.claims, "token_id": row.id}
        return Identity(caller.name, row.effective_resources(), claims)

    def _add(
        self, name: str, resources: list[str], lifetime: timedelta | None, user: User | None
    ) -> tuple[Token, str]:
        if lifetime is not None and not timedelta(0) < lifetime <= _LONGEST_LIFETIME:
            raise AuthError("Give a lifetime above 0 and up to 100 years, or none.", "lifetime")
        secret = _PREFIX + secrets.token_urlsafe(32)
        row = TokenRow(name=clean_name(name), digest=_digest(secret), resources=resources)
        row.expires_at = None if lifetime is None else now() + lifetime
        if user is not None:
            row.user, row.user_stamp = self._directory.find(UserRow, user.id), user.stamp
            if row.user is None:
                raise Unauthorized("That user has been removed.")
        self._session.add(row)
        self._session.flush()
        return row.record(), secret


def _digest(secret: str) -> str:
    # The secret is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
