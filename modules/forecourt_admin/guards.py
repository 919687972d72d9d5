"""The observers that protect every admin request and response."""

from __future__ import annotations

from werkzeug.exceptions import Forbidden

from forecourt import DispatchBefore, Lazy, NoRoute, SendResponseBefore
from forecourt_session import Session

SAFE_METHODS = frozenset({"GET", "HEAD", "OPTIONS"})
TOKEN_FIELD = "_token"
TOKEN_HEADER = "X-Form-Token"
POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "frame-ancestors 'none'"
)


class RequireFormToken:
    """Refuses a change that does not carry the session's token.

    An anonymous action does not act for a user, so the cross-origin check is enough for it.
    """

    def __init__(self, session: Lazy[Session]) -> None:
        self._session = session

    def execute(self, event: DispatchBefore) -> None:
        request, action = event.request, event.action
        if request.method in SAFE_METHODS or getattr(action, "csrf_exempt", False):
            return
        # A replacement that says nothing keeps the access of the action that it replaces.
        access = getattr(action, "access", None) or getattr(request.action, "access", None)
        if access == "anonymous" or request.action is NoRoute:
            return
        sent = request.headers.get(TOKEN_HEADER) or request.form.get(TOKEN_FIELD, "")
        if not self._session().check_csrf_token(sent):
            raise Forbidden(
                "This form's token is missing or from an earlier login, so nothing was changed. "
                "Go back, copy what you typed, and load the form again."
            )


class ProtectResponse:
    """Keeps admin pages out of caches, frames and search engines, and inline script out of them."""

    def execute(self, event: SendResponseBefore) -> None:
        headers = event.response.headers
        headers["Cache-Control"] = "no-store"
        headers.setdefault("Content-Security-Policy", POLICY)
        headers.setdefault("X-Frame-Options", "DENY")
        headers.setdefault("Referrer-Policy", "same-origin")
        headers.setdefault("X-Robots-Tag", "noindex")
