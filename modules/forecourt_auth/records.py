"""What the services return. None of these holds a password or a token's secret."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True)
class User:
    """`resources` are those of all its `roles`.

    `stamp` changes when the password does, and when the user is disabled. Keep it in a session
    beside `id`, for `Login.identity`.
    """

    id: int
    name: str
    enabled: bool
    roles: tuple[str, ...]
    resources: frozenset[str]
    stamp: str = field(repr=False)
    created_at: datetime
    last_login_at: datetime | None


@dataclass(frozen=True)
class Role:
    """A named set of resources. `users` is how many have it."""

    id: int
    name: str
    resources: frozenset[str]
    users: int


@dataclass(frozen=True)
class Token:
    """An API token. With a `user`, `resources` never goes beyond what that user has now."""

    id: int
    name: str
    user: str | None
    resources: frozenset[str]
    created_at: datetime
    expires_at: datetime | None
