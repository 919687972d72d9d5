"""Offers the sites to the admin's screen for settings."""

from __future__ import annotations

from forecourt_site import Sites


class SiteNames:
    def __init__(self, sites: Sites) -> None:
        self._sites = sites

    def names(self) -> dict[str, str]:
        return {site.code: site.name or site.code for site in self._sites.all()}
