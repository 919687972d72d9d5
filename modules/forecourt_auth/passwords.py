"""Hashes and checks passwords."""

from __future__ import annotations

import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from forecourt import Config
from forecourt_auth.rules import AuthError

_LONGEST = 1024


class Passwords:
    def __init__(self, config: Config) -> None:
        self._shortest = config["auth.password.min_length"]
        self._hasher = PasswordHasher(
            time_cost=config["auth.password.passes"],
            memory_cost=config["auth.password.memory_kib"],
            parallelism=1,
        )

    def hash_new(self, password: str) -> str:
        """Return the hash of a password that is being set, if the rules allow it."""
        if not self._shortest <= len(password) <= _LONGEST:
            message = f"Give a password of {self._shortest} to {_LONGEST} characters."
            raise AuthError(message, "password")
        return self._hasher.hash(_encoded(password))

    def matches(self, stored: str | None, password: str) -> bool:
        """With nothing stored this takes as long, so that the time does not tell who exists."""
        if len(password) > _LONGEST:
            return False
        if stored is None:
            self._hasher.hash(_encoded(password))
            return False
        try:
            return self._hasher.verify(stored, _encoded(password))
        except (VerificationError, InvalidHashError):
            return False

    def upgraded(self, stored: str, password: str) -> str:
        """Return the hash of a password that has matched, at the cost that is configured now."""
        is_outdated = self._hasher.check_needs_rehash(stored)
        return self._hasher.hash(_encoded(password)) if is_outdated else stored


def _encoded(password: str) -> bytes:
    # One accented letter is different code points on different keyboards.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
