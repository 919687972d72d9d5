"""What both protocols settle before a call: the site, and what the caller may do."""

from __future__ import annotations

from typing import Any

from werkzeug.exceptions import Forbidden, NotFound

from forecourt import Access, Lazy, SiteContext
from forecourt_webapi.scalars import Rejected
from forecourt_webapi.services import ANONYMOUS, Operation

ALL_SITES = "all"


class Caller:
    """Selects the site, checks access, and gives the arguments that the identity decides."""

    def __init__(self, access: Lazy[Access], site: Lazy[SiteContext]) -> None:
        self._access = access
        self._site = site

    def select_site(self, code: str) -> None:
        if not self._site().select(None if code == ALL_SITES else code):
            raise NotFound(f"There is no site `{code[:100]}`. Check the address.")

    def require(self, access: str) -> None:
        if access != ANONYMOUS:
            self._access().require(access)

    def forced(self, operation: Operation) -> dict[str, Any]:
        """Return the arguments that the caller's identity decides."""
        identity, arguments = self._access().identity, {}
        for forced in operation.forced:
            value = identity and (
                identity.claims.get(forced.claim) if forced.claim else identity.name
            )
            try:
                if value is None:
                    raise Rejected("missing")
                arguments[forced.name] = forced.convert(str(value))
            except Rejected:
                lacking = forced.claim or "name"
                raise Forbidden(f"This needs a caller that has a valid `{lacking}`.") from None
        return arguments
