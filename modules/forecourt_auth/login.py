"""The one password check, for the admin's login and the web API alike."""

from __future__ import annotations

import ipaddress

from sqlalchemy import update
from werkzeug.exceptions import TooManyRequests, Unauthorized

from forecourt import Config, Identity
from forecourt_auth.directory import Directory
from forecourt_auth.models import UserRow, now
from forecourt_auth.passwords import Passwords
from forecourt_auth.records import User
from forecourt_auth.rules import AuthError, name_key
from forecourt_store import Throttle

_WRONG = "The name or the password is wrong."


class Login:
    """Tries are counted in the store, so all workers share them and no rollback undoes them.

    While the store is away, nobody is let in. `address` is the client's: `request.remote_addr`.
    """

    def __init__(
        self, directory: Directory, passwords: Passwords, throttle: Throttle, config: Config
    ) -> None:
        self._directory = directory
        self._passwords = passwords
        self._throttle = throttle
        self._limits = config["auth.throttle"]

    def check(self, name: str, password: str, address: str | None) -> User:
        """Return the user, or raise Unauthorized or TooManyRequests.

        An unknown name, a disabled user and a wrong password all get the same answer.
        """
        row = self._directory.find_named(UserRow, name)
        if not self._matches(row, name, password, address) or row is None:
            raise Unauthorized(_WRONG)
        # The password may have changed during the slow check, and must not be changed back.
        changed = self._directory.session.scalar(
            update(UserRow)
            .where(UserRow.id == row.id, UserRow.stamp == row.stamp)
            .values(
                last_login_at=now(),
                password_hash=self._passwords.upgraded(row.password_hash, password),
            )
            .returning(UserRow.id)
        )
        if changed is None:
            raise Unauthorized(_WRONG)
        return row.record()

    def identity(self, user_id: int, stamp: str) -> Identity | None:
        """Return the caller for what a session has kept of a User, or None if that has ended."""
        row = self._directory.find(UserRow, user_id)
        return row.identity() if row and row.enabled and row.stamp == stamp else None

    def change_password(self, user_id: int, current: str, new: str, address: str | None) -> User:
        """Change one's own password. All sessions end, unless given the new `stamp`."""
        password_hash = self._passwords.hash_new(new)
        row = self._directory.get(UserRow, user_id)
        stamp = row.stamp
        if self._matches(row, row.name, current, address):
            self._directory.lock()
            if self._directory.get(UserRow, user_id).stamp == stamp:
                self._directory.sign_out(row)
                row.password_hash = password_hash
                self._directory.session.flush()
                return row.record()
        raise AuthError("That is not your current password.", "current")

    def _matches(self, row: UserRow | None, name: str, password: str, address: str | None) -> bool:
        # Counted by stamp, so that a new password lifts the limits on a name.
        who = f"user {row.stamp}" if row else f"name {name_key(name)}"
        network = _network(address)
        by_address, by_both, by_name = f"login {network}", f"login {network} {who}", f"login {who}"
        self._count(
            {by_address: "per_address", by_both: "per_name_and_address", by_name: "per_name"}
        )
        stored = row.password_hash if row and row.enabled else None
        if not self._passwords.matches(stored, password):
            return False
        self._throttle.reset(by_both)
        self._throttle.refund(by_address)
        self._throttle.refund(by_name)
        return True

    def _count(self, keys: dict[str, str]) -> None:
        """A refused try counts nowhere, so one client cannot use up what others are allowed."""
        counted = []
        try:
            for key, limit in keys.items():
                counted.append(key)
                self._throttle.hit(key, limit=self._limits[limit], seconds=self._limits["seconds"])
        except TooManyRequests:
            for key in counted:
                self._throttle.refund(key)
            raise


def _network(address: str | None) -> str:
    try:
        parsed = ipaddress.ip_address((address or "").partition("%")[0])
    except ValueError:
        return "unknown"
    if isinstance(parsed, ipaddress.IPv4Address):
        return str(parsed)
    # One IPv6 client has a whole /64 to choose from.
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((parsed, 64), strict=False))
