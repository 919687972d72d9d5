"""Links in full, on the site's own domain."""

from __future__ import annotations

from typing import Any
from urllib.parse import quote

from forecourt import Config, PipelineInit, Url


class DomainUrl(Url):
    """What `Url` is with `site.use_site_domain_for_urls`. Replace it with a preference."""

    def __call__(self, target: str = "/", /, **params: Any) -> str:
        path = self.path(target, **params)
        return (self._origin(path) or self.site.origin) + path

    def absolute(self, target: str = "/", /, **params: Any) -> str:
        path = self.path(target, **params)
        origin = self._origin(path)
        return origin + path if origin else super().absolute(target, **params)

    def _origin(self, path: str) -> str:
        """Other areas may have hosts of their own, so only the site's pages move to its domain."""
        inner = path.removeprefix(quote(self.site.mount)).partition("?")[0]
        domain = getattr(self.site, "domain", None)
        is_elsewhere = self.has_request and self.is_siteless(inner)
        return "" if domain is None or is_elsewhere else str(domain.origin)


class BindDomainUrl:
    def __init__(self, config: Config) -> None:
        self._is_on: bool = config["site.use_site_domain_for_urls"]

    def execute(self, event: PipelineInit) -> None:
        if self._is_on:
            event.setup.preference(Url, DomainUrl)
