"""Server-side HTTP sessions, and flash messages."""

from forecourt_session.flash import Flash, FlashMessage
from forecourt_session.session import Session

__all__ = ["Flash", "FlashMessage", "Session"]
