"""The web API's way in and out."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta

from werkzeug.exceptions import BadRequest

from forecourt import Access, Config, Request
from forecourt_auth.login import Login
from forecourt_auth.tokens import Tokens


@dataclass(frozen=True)
class IssuedToken:
    """Send `token` in the header `Authorization: Bearer TOKEN`."""

    token: str
    expires_at: datetime


class Auth:
    """Tokens for users."""

    def __init__(
        self, login: Login, tokens: Tokens, access: Access, request: Request, config: Config
    ) -> None:
        self._login = login
        self._tokens = tokens
        self._access = access
        self._request = request
        self._lifetime = timedelta(seconds=config["auth.token_lifetime"])

    def create_token(self, username: str, password: str) -> IssuedToken:
        """Trade a user's name and password for a token that has the user's access."""
        if "password" in self._request.args:
            raise BadRequest("Send the password in the body: addresses are written to logs.")
        user = self._login.check(username, password, self._request.remote_addr)
        token, secret = self._tokens.issue(user, self._lifetime)
        assert token.expires_at is not None
        return IssuedToken(secret, token.expires_at)

    def revoke_token(self) -> None:
        """Revoke the token that this call is made with."""
        caller = self._access.identity
        if caller is None or "token_id" not in caller.claims:
            raise BadRequest("This call was not made with a token, so there is none to revoke.")
        self._tokens.revoke(caller.claims["token_id"], by=caller)
