"""Turns an exception into the HTTP error that it stands for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Protocol

from werkzeug.exceptions import HTTPException

from forecourt.di.markers import Lazy, Listed
from forecourt.http.request import Request


class ErrorTranslator(Protocol):
    """An entry of `[lists.error_translators]`. The scope has been rolled back when it is asked."""

    def translate(self, error: Exception) -> HTTPException | None:
        """Return the HTTP exception to answer with, or None to let the next translator try."""


_LAST = "forecourt.translated"


class Translators:
    def __init__(
        self, listed: Annotated[Sequence[Lazy[ErrorTranslator]], Listed("error_translators")]
    ) -> None:
        self._listed = listed

    def has_a_say(self, error: Exception) -> bool:
        return bool(self._listed) and not isinstance(error, HTTPException)

    def outcome(self, request: Request, error: Exception) -> Exception:
        """Return the translation, or a translator's own failure, or else `error`."""
        if not self.has_a_say(error):
            return error
        # The router loop and the pipeline may both ask, and the translators are asked once.
        asked, outcome = request.environ.get(_LAST, (None, error))
        if asked is not error:
            try:
                outcome = self._first(error) or error
            except Exception as raised:  # An HTTP exception counts, as if it had been returned.
                outcome = raised
            request.environ[_LAST] = (error, outcome)
        found: Exception = outcome
        return found

    def _first(self, error: Exception) -> HTTPException | None:
        for lookup in self._listed:
            found: object = lookup().translate(error)
            if isinstance(found, HTTPException):
                return found
            if found is not None:
                raise TypeError(
                    f"{type(lookup()).__qualname__}.translate returned a "
                    f"{type(found).__qualname__}. Return one of werkzeug's exceptions, or None."
                )
        return None
