"""Manages users."""

from __future__ import annotations

from collections.abc import Iterable

from forecourt import Identity
from forecourt_auth.directory import Directory
from forecourt_auth.models import RoleRow, UserRow
from forecourt_auth.passwords import Passwords
from forecourt_auth.records import User
from forecourt_auth.rules import EVERYTHING, AuthError, name_key, require_cover, several


class Users:
    """Changes are made in the scope's transaction, `by` someone.

    `by` must have all that the user has, before and after, or the change is Forbidden. The last
    administrator (an enabled user with "*") stays one. A refused change changes nothing.
    """

    def __init__(self, directory: Directory, passwords: Passwords) -> None:
        self._directory = directory
        self._session = directory.session
        self._passwords = passwords

    def all(self) -> list[User]:
        """Return every user, by name."""
        rows = sorted(self._directory.rows(UserRow), key=lambda row: row.key)
        return [row.record() for row in rows]

    def get(self, id: int) -> User:
        """Return a user, or raise NotFound."""
        return self._directory.get(UserRow, id).record()

    def named(self, name: str) -> User:
        """Return the user of that name, in any case, or raise NotFound."""
        return self._directory.named(UserRow, name).record()

    def create(
        self,
        name: str,
        password: str,
        roles: Iterable[str] = (),
        *,
        enabled: bool = True,
        by: Identity | None,
    ) -> User:
        """Add a user, with roles by their names."""
        password_hash = self._passwords.hash_new(password)  # It is slow, so before the lock.
        self._directory.lock()
        granted = self._grantable(roles, by)
        name = self._directory.free_name(UserRow, name)
        row = UserRow(name=name, key=name_key(name), password_hash=password_hash)
        row.roles, row.enabled = granted, enabled
        self._session.add(row)
        self._session.flush()
        return row.record()

    def update(
        self,
        id: int,
        *,
        name: str | None = None,
        roles: Iterable[str] | None = None,
        enabled: bool | None = None,
        password: str | None = None,
        by: Identity | None,
    ) -> User:
        """Change what is given. A new password, or disabling, ends its sessions and tokens."""
        password_hash = None if password is None else self._passwords.hash_new(password)
        row = self._changeable(id, by)
        name = row.name if name is None else self._directory.free_name(UserRow, name, row)
        granted = list(row.roles) if roles is None else self._grantable(roles, by)
        enabled = row.enabled if enabled is None else enabled
        if not enabled or not any(EVERYTHING in role.resources for role in granted):
            field = "roles" if enabled else "enabled"
            self._directory.keep_an_administrator(lambda user: user is not row, field)

        if password_hash or (row.enabled and not enabled):
            self._directory.sign_out(row)
        row.name, row.key, row.roles, row.enabled = name, name_key(name), granted, enabled
        row.password_hash = password_hash or row.password_hash
        self._session.flush()
        return row.record()

    def delete(self, id: int, *, by: Identity | None) -> None:
        """Remove a user and its tokens."""
        row = self._changeable(id, by)
        self._directory.keep_an_administrator(lambda user: user is not row, None)
        self._directory.sign_out(row)
        self._session.delete(row)
        self._session.flush()

    def _changeable(self, id: int, by: Identity | None) -> UserRow:
        self._directory.lock()
        row = self._directory.get(UserRow, id)
        require_cover(by, row.resources, f"change the user {row.name}")
        return row

    def _grantable(self, names: Iterable[str], by: Identity | None) -> list[RoleRow]:
        require_cover(by, (), "")
        known = {role.key: role for role in self._directory.rows(RoleRow)}
        roles = {}
        for name in several(names):
            if (role := known.get(name_key(name))) is None:
                choice = ", ".join(role.name for role in known.values())
                fix = f"Use one of: {choice}." if choice else "Create it first."
                raise AuthError(f"There is no role {name[:200]!r}. {fix}", "roles")
            require_cover(by, role.resources, f"give the role {role.name}")
            roles[role.id] = role
        return list(roles.values())
