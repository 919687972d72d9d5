"""Knows a caller by `Authorization: Bearer TOKEN`."""

from __future__ import annotations

from forecourt import Identity, Lazy, Request
from forecourt_auth.tokens import Tokens


class BearerAuthenticator:
    """An entry of `[lists.authenticators]`, in the rest and soap areas to begin with."""

    def __init__(self, tokens: Lazy[Tokens]) -> None:
        self._tokens = tokens

    def authenticate(self, request: Request) -> Identity | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        return self._tokens().identity(secret.strip()) if scheme.lower() == "bearer" else None
