"""The queries that the services share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session
from werkzeug.exceptions import NotFound

from forecourt_auth.models import RoleRow, TokenRow, UserRow, new_stamp
from forecourt_auth.rules import EVERYTHING, AuthError, clean_name, name_key
from forecourt_db import lock

Row = TypeVar("Row", UserRow, RoleRow, TokenRow)
Named = TypeVar("Named", UserRow, RoleRow)

_LARGEST_ID = 2**31 - 1


class Directory:
    def __init__(self, session: Session) -> None:
        self.session = session

    def lock(self) -> None:
        """Take turns with other changes: a rule is checked against rows that this one leaves be."""
        lock(self.session, "forecourt_auth")

    def rows(self, model: type[Row], *conditions: ColumnElement[bool]) -> Sequence[Row]:
        """Return rows as they are now, and not as this scope first loaded them."""
        query = select(model).where(*conditions).order_by(model.id)
        return self.session.scalars(query.execution_options(populate_existing=True)).unique().all()

    def find(self, model: type[Row], id: Any) -> Row | None:
        is_id = type(id) is int and 0 < id <= _LARGEST_ID
        return next(iter(self.rows(model, model.id == id)), None) if is_id else None

    def get(self, model: type[Row], id: int) -> Row:
        if (row := self.find(model, id)) is None:
            raise NotFound(f"There is no such {_noun(model)}.")
        return row

    def find_named(self, model: type[Named], name: str) -> Named | None:
        return next(iter(self.rows(model, model.key == name_key(name))), None)

    def named(self, model: type[Named], name: str) -> Named:
        if (row := self.find_named(model, name)) is None:
            raise NotFound(f"There is no {_noun(model)} {name[:200]!r}.")
        return row

    def free_name(self, model: type[Named], name: str, own: Named | None = None) -> str:
        name = clean_name(name)
        if (holder := self.find_named(model, name)) not in (None, own):
            assert holder is not None
            message = f"There is a {_noun(model)} {holder.name} already. Choose another name."
            raise AuthError(message, "name")
        return name

    def keep_an_administrator(self, stays: Callable[[UserRow], bool], field: str | None) -> None:
        """Refuse a change after which `stays` would hold for none of the administrators."""
        roles = [role.id for role in self.rows(RoleRow) if EVERYTHING in role.resources]
        present = self.rows(
            UserRow, UserRow.enabled.is_(True), UserRow.roles.any(RoleRow.id.in_(roles))
        )
        if present and not any(map(stays, present)):
            message = "That would leave no administrator. Give another user all access first."
            raise AuthError(message, field)

    def sign_out(self, user: UserRow) -> None:
        """End a user's sessions and tokens."""
        user.stamp = new_stamp()
        self.session.execute(delete(TokenRow).where(TokenRow.user_id == user.id))


def _noun(model: type[Row]) -> str:
    return model.__tablename__.removeprefix("auth_")
