"""Ties a cached page to the definition of its site."""

from __future__ import annotations

from forecourt import Lazy, Request
from forecourt_site.state import FrontendState


class SiteKeyPart:
    """A site is read from memory and not by SQL, so no tracker sees a page depend on it."""

    def __init__(self, state: Lazy[FrontendState]) -> None:
        self._state = state

    def part(self, request: Request) -> str:
        site = self._state().site
        return site.fingerprint if site else ""
