"""Messages for the next page that a visitor sees."""

from __future__ import annotations

from dataclasses import dataclass

from forecourt_session.state import FLASH, State

_MOST_MESSAGES = 20
_LONGEST = 1000


@dataclass(frozen=True)
class FlashMessage:
    """`text` is plain text, never markup."""

    text: str
    kind: str = "info"


class Flash:
    """Keeps the latest 20 messages, of 1,000 characters at most, until they are taken."""

    def __init__(self, state: State) -> None:
        self._state = state

    def add(self, text: str, kind: str = "info") -> None:
        """Leave a message. `kind` is yours to choose, such as "success" or "error"."""
        text = str(text)
        if len(text) > _LONGEST:
            text = text[: _LONGEST - 1] + "…"
        waiting = [*self._state.read().get(FLASH, ()), [text, kind]]
        self._state.put(FLASH, waiting[-_MOST_MESSAGES:])

    def take(self) -> list[FlashMessage]:
        """Return the messages, oldest first, and forget them."""
        if self._state.is_closed:
            return []  # It is too late to forget them, so they wait for the next page.
        return [FlashMessage(*message) for message in self._state.write().pop(FLASH, ())]
