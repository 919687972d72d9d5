"""The admin area's answers to failures."""

from __future__ import annotations

import werkzeug
from werkzeug.exceptions import HTTPException

from forecourt import (
    Access,
    ErrorRenderer,
    Failure,
    Lazy,
    Redirect,
    Request,
    Result,
    Template,
    Templates,
    Url,
)
from forecourt_admin.addresses import Addresses
from forecourt_admin.screens import Screen
from forecourt_session import Flash


class AdminErrors(ErrorRenderer):
    """Sends anyone who is not logged in to the login page, and shows the rest their error."""

    def __init__(
        self,
        url: Url,
        addresses: Addresses,
        templates: Templates,
        access: Lazy[Access],
        flash: Lazy[Flash],
    ) -> None:
        self._url = url
        self._addresses = addresses
        self._templates = templates
        self._access = access
        self._flash = flash

    def render(self, request: Request, failure: Failure) -> Result | werkzeug.Response:
        if failure.status == 401:
            wanted = self._addresses.here() if request.method in ("GET", "HEAD") else None
            is_home = wanted is not None and wanted.rstrip("/") == self._addresses.home
            return Redirect(self._url("admin_login", next=None if is_home else wanted))
        context: dict[str, object] = {"failure": failure, "bare": True}
        # The menu needs the session and the database, and one of those may be what failed.
        if failure.status >= 500 or not self._is_logged_in():
            own = f"forecourt::errors/{failure.status}.html"
            name = own if self._templates.exists(own) else "forecourt::errors/error.html"
            return Template(name, context, status=failure.status)
        if failure.status in (400, 404, 409) and (back := self._back()):
            self._flash().add(f"{failure.message} Nothing was changed.", "error")
            return Redirect(back, status=303)
        context["typed"] = _typed(request)
        return Screen(failure.title, "forecourt_admin::error.html", context, status=failure.status)

    def _is_logged_in(self) -> bool:
        try:
            return self._access().identity is not None
        except HTTPException:
            return False

    def _back(self) -> str | None:
        try:
            return self._addresses.back()
        except HTTPException:  # The failure was that the body could not be read.
            return None


def _typed(request: Request) -> dict[str, str]:
    """Return the texts of a form that cannot be shown again, for its user to copy."""
    try:
        form = request.form
    except HTTPException:
        return {}
    return {name: form[name] for name in form.get("_texts", "").split() if form.get(name)}
