"""The one access check, for actions and for services."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Protocol

from werkzeug.exceptions import Forbidden, Unauthorized

from forecourt.di.markers import Lazy, Listed
from forecourt.http.request import Request

ANONYMOUS = "anonymous"
AUTHENTICATED = "authenticated"


@dataclass(frozen=True)
class Identity:
    """Who is calling. A resource covers those under it in the dotted tree, and "*" covers all."""

    name: str
    resources: frozenset[str] = frozenset()
    claims: Mapping[str, Any] = field(default_factory=dict)

    def allows(self, access: str) -> bool:
        """Say whether this caller has `access`: "anonymous", "authenticated" or a resource."""
        if access in (ANONYMOUS, AUTHENTICATED) or "*" in self.resources:
            return True
        return any(f"{access}.".startswith(f"{resource}.") for resource in self.resources)


class Authenticator(Protocol):
    """An entry of `[lists.authenticators]`."""

    def authenticate(self, request: Request) -> Identity | None:
        """Return the caller, or None to let the next authenticator try."""


class Access:
    """Knows the caller of this request. With no authenticator, all but anonymous is denied.

    `uses` counts how often an answer depended on the authenticators, and `known` is the caller if
    they have been asked and found one. By these a cache tells a personal page without asking.
    """

    uses = 0
    known: Identity | None = None

    def __init__(
        self,
        request: Request | None,
        authenticators: Annotated[Sequence[Lazy[Authenticator]], Listed("authenticators")],
    ) -> None:
        self._request = request
        self._authenticators = authenticators

    @property
    def identity(self) -> Identity | None:
        """The caller, or None. The authenticators are asked once, on first use."""
        if self._request is None or not self._authenticators:
            return None
        if not self.uses:
            found = (lookup().authenticate(self._request) for lookup in self._authenticators)
            self.known = next(filter(None, found), None)
        self.uses += 1
        return self.known

    def allows(self, access: str) -> bool:
        """Say whether the caller has `access`: "anonymous", "authenticated" or a resource."""
        return access == ANONYMOUS or (self.identity is not None and self.identity.allows(access))

    def require(self, access: str) -> None:
        """Raise Unauthorized for an unknown caller, or Forbidden for one without `access`."""
        if self.allows(access):
            return
        if self.identity is None:
            raise Unauthorized("This needs a login or a valid token.")
        raise Forbidden(f"This needs access to {access}. Ask an administrator for it.")
