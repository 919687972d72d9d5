"""Who is logged in, as the HTTP session has it."""

from __future__ import annotations

from forecourt import Identity, Lazy, Request
from forecourt_auth import Login, User
from forecourt_session import Session

_KEY = "admin.user"


class AdminLogin:
    """The admin area's authenticator. The user is looked up anew for every request."""

    def __init__(self, session: Session, login: Lazy[Login]) -> None:
        self._session = session
        self._login = login

    def authenticate(self, request: Request) -> Identity | None:
        held = self._session.get(_KEY)
        if held is None:
            return None
        identity = self._login().identity(*held)
        if identity is None:
            self.end()
        return identity

    def begin(self, user: User) -> None:
        """Log `user` in, with a new id and a new form token. Nothing of the old session stays."""
        self.end()
        self._session[_KEY] = [user.id, user.stamp]
        self._session.csrf_token()  # Now, so that two tabs do not each make one.

    def end(self) -> None:
        self._session.destroy()
