"""The tables. `key` is a name as it is compared: without regard to case or Unicode form."""

from __future__ import annotations

import secrets
from datetime import UTC, datetime

from sqlalchemy import JSON, Column, ForeignKey, String, Table, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from forecourt import Identity
from forecourt_auth.records import Token, User
from forecourt_db import new_registry

# Other modules keep these ids, so SQLite must not give a deleted one to a new row.
_NEVER_REUSED = {"sqlite_autoincrement": True}


def now() -> datetime:
    return datetime.now(UTC)


def new_stamp() -> str:
    return secrets.token_hex(16)


class Base(DeclarativeBase):
    registry = new_registry()


memberships = Table(
    "auth_user_role",
    Base.metadata,
    Column("user_id", ForeignKey("auth_user.id", ondelete="CASCADE"), primary_key=True),
    Column("role_id", ForeignKey("auth_role.id"), primary_key=True, index=True),
)


class RoleRow(Base):
    __tablename__ = "auth_role"
    __table_args__ = _NEVER_REUSED

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(String(100))
    key: Mapped[str] = mapped_column(Text, unique=True)
    resources: Mapped[list[str]] = mapped_column(JSON)


class UserRow(Base):
    __tablename__ = "auth_user"
    __table_args__ = _NEVER_REUSED

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(String(100))
    key: Mapped[str] = mapped_column(Text, unique=True)
    password_hash: Mapped[str] = mapped_column(String(255))
    enabled: Mapped[bool] = mapped_column(default=True)
    stamp: Mapped[str] = mapped_column(String(32), default=new_stamp)
    created_at: Mapped[datetime] = mapped_column(default=now)
    last_login_at: Mapped[datetime | None]
    roles: Mapped[list[RoleRow]] = relationship(secondary=memberships, lazy="joined")

    @property
    def resources(self) -> frozenset[str]:
        return frozenset(resource for role in self.roles for resource in role.resources)

    def identity(self) -> Identity:
        return Identity(self.name, self.resources, {"user_id": self.id, "user_name": self.name})

    def record(self) -> User:
        return User(
            self.id,
            self.name,
            self.enabled,
            tuple(sorted((role.name for role in self.roles), key=str.casefold)),
            self.resources,
            self.stamp,
            self.created_at,
            self.last_login_at,
        )


class TokenRow(Base):
    __tablename__ = "auth_token"
    __table_args__ = _NEVER_REUSED

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(String(100))
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    resources: Mapped[list[str]] = mapped_column(JSON)
    user_id: Mapped[int | None] = mapped_column(
        ForeignKey(UserRow.id, ondelete="CASCADE"), index=True
    )
    # Deleting a user's tokens misses one that is being made at that moment. This does not.
    user_stamp: Mapped[str | None] = mapped_column(String(32))
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime | None]
    user: Mapped[UserRow | None] = relationship(lazy="joined")

    def effective_resources(self) -> frozenset[str]:
        own = Identity(self.name, frozenset(self.resources))
        if self.user is None:
            return own.resources
        user = self.user.identity()
        return frozenset([*filter(user.allows, own.resources), *filter(own.allows, user.resources)])

    def record(self) -> Token:
        user = self.user.name if self.user else None
        resources = self.effective_resources()
        return Token(self.id, self.name, user, resources, self.created_at, self.expires_at)
