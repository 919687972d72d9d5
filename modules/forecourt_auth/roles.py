"""Manages roles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sqlalchemy import func, select

from forecourt import Identity
from forecourt_auth.directory import Directory
from forecourt_auth.models import RoleRow, UserRow, memberships
from forecourt_auth.records import Role
from forecourt_auth.rules import EVERYTHING, AuthError, clean_resources, name_key, require_cover


class Roles:
    """Changes are made in the scope's transaction, `by` someone.

    `by` must have all that the role has, before and after, or the change is Forbidden. To take
    something from a role, `by` must also have all that its users have.
    """

    def __init__(self, directory: Directory) -> None:
        self._directory = directory
        self._session = directory.session

    def all(self) -> list[Role]:
        """Return every role, by name."""
        return self._records(sorted(self._directory.rows(RoleRow), key=lambda row: row.key))

    def get(self, id: int) -> Role:
        """Return a role, or raise NotFound."""
        return self._records([self._directory.get(RoleRow, id)])[0]

    def named(self, name: str) -> Role:
        """Return the role of that name, in any case, or raise NotFound."""
        return self._records([self._directory.named(RoleRow, name)])[0]

    def create(self, name: str, resources: Iterable[str], *, by: Identity | None) -> Role:
        """Add a role. A resource covers those under it, and "*" covers all."""
        granted = clean_resources(resources)
        require_cover(by, granted, "grant that")
        self._directory.lock()
        name = self._directory.free_name(RoleRow, name)
        row = RoleRow(name=name, key=name_key(name), resources=granted)
        self._session.add(row)
        self._session.flush()
        return self._records([row])[0]

    def update(
        self,
        id: int,
        *,
        name: str | None = None,
        resources: Iterable[str] | None = None,
        by: Identity | None,
    ) -> Role:
        """Change what is given. It holds for the role's users from their next request."""
        row = self._changeable(id, by)
        name = row.name if name is None else self._directory.free_name(RoleRow, name, row)
        granted = row.resources if resources is None else clean_resources(resources)
        require_cover(by, granted, "grant that")
        if not all(map(Identity(name, frozenset(granted)).allows, row.resources)):
            for user in self._members(row):
                require_cover(by, user.resources, f"take access from the user {user.name}")
            self._directory.keep_an_administrator(
                lambda user: any(r is not row and EVERYTHING in r.resources for r in user.roles),
                "resources",
            )

        row.name, row.key, row.resources = name, name_key(name), granted
        self._session.flush()
        return self._records([row])[0]

    def delete(self, id: int, *, by: Identity | None) -> None:
        """Remove a role that no user has."""
        row = self._changeable(id, by)
        if members := self._members(row):
            names = ", ".join(user.name for user in members[:5]) + (", …" if members[5:] else "")
            raise AuthError(f"The role {row.name} is in use. First take it from: {names}.")
        self._session.delete(row)
        self._session.flush()

    def _changeable(self, id: int, by: Identity | None) -> RoleRow:
        self._directory.lock()
        row = self._directory.get(RoleRow, id)
        require_cover(by, row.resources, f"change the role {row.name}")
        return row

    def _members(self, row: RoleRow) -> Sequence[UserRow]:
        return self._directory.rows(UserRow, UserRow.roles.any(RoleRow.id == row.id))

    def _records(self, rows: Sequence[RoleRow]) -> list[Role]:
        role_id = memberships.c.role_id
        counted = self._session.execute(select(role_id, func.count()).group_by(role_id))
        users = {id: count for id, count in counted}  # noqa: C416 (a result is not a mapping)
        return [Role(r.id, r.name, frozenset(r.resources), users.get(r.id, 0)) for r in rows]
