"""The session, as actions use it."""

from __future__ import annotations

import hmac
import json
import secrets
from collections.abc import Iterator, MutableMapping
from typing import Any

from forecourt_session.records import encode
from forecourt_session.state import CSRF, DATA, State


class Session(MutableMapping[str, Any]):
    """This visitor's JSON values in this area. Nothing is read or sent until it is used.

    Changes, those inside a list or a dict too, are saved with the response. An exception undoes
    them, as it does the transaction.
    """

    def __init__(self, state: State) -> None:
        self._state = state

    def __getitem__(self, key: str) -> Any:
        contents = self._state.read()
        if not isinstance(key, str) or DATA + key not in contents:
            raise KeyError(key)
        return contents[DATA + key]

    def __setitem__(self, key: str, value: Any) -> None:
        try:
            is_json = isinstance(key, str) and _survives(value, json.loads(encode(value)))
        except (TypeError, ValueError):
            is_json = False
        if not is_json:
            raise TypeError(
                f"session[{key!r}] cannot hold this {type(value).__qualname__}. Keys are str, and "
                "values are None, bool, int, finite float, str, and lists and dicts of those, with "
                "str keys."
            )
        self._state.put(DATA + key, value)

    def __delitem__(self, key: str) -> None:
        if key not in self:
            raise KeyError(key)
        del self._state.write()[DATA + key]

    def __iter__(self) -> Iterator[str]:
        return iter([key.removeprefix(DATA) for key in self._state.read() if key.startswith(DATA)])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def renew(self) -> None:
        """Keep the values under a new id, with a new form token and time-outs. Do it at login."""
        self._state.renew()

    def destroy(self) -> None:
        """End the session at once, whatever happens next. A later change starts another."""
        self._state.destroy()

    def csrf_token(self) -> str:
        """Return a token for a form. Each looks different, so compression cannot give it away."""
        if CSRF not in self._state.read():
            self._state.put(CSRF, secrets.token_hex(16))
        return self._signed(secrets.token_hex(8))

    def check_csrf_token(self, token: object) -> bool:
        """Say whether `token` came from `csrf_token` in this session."""
        if CSRF not in self._state.read() or not isinstance(token, str) or not token.isascii():
            return False
        return hmac.compare_digest(token, self._signed(token[:16]))

    def _signed(self, salt: str) -> str:
        return salt + hmac.digest(self._state.read()[CSRF].encode(), salt.encode(), "sha256").hex()


def _survives(value: Any, decoded: Any) -> bool:
    """JSON would turn a dict's number keys into text without a word."""
    if isinstance(value, dict):
        return value.keys() == decoded.keys() and all(
            _survives(value[k], decoded[k]) for k in value
        )
    return not isinstance(value, (list, tuple)) or all(map(_survives, value, decoded))
