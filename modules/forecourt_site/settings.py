"""Removes a site's settings with it, so that a later site with its code does not get them."""

from __future__ import annotations

from forecourt_settings import Settings
from forecourt_site.sites import SiteDeleteBefore


class ForgetSettings:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def execute(self, event: SiteDeleteBefore) -> None:
        self._settings.forget_site(event.site.code)
