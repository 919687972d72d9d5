"""The core's SiteContext, made aware of the stored sites."""

from __future__ import annotations

from forecourt import Area, Config, Scope, SiteContext, Themes
from forecourt_db import DatabaseUnavailable
from forecourt_site.directory import SiteDirectory
from forecourt_site.records import Domain, Site

RESOLVED = "forecourt.site"
"""In a request's environ: its site, domain and locale, or a context that is waiting for them."""


class StoredSiteContext(SiteContext):
    """Starts at the site that the request was resolved to, else at the default site."""

    domain: Domain | None = None

    def __init__(
        self, scope: Scope, config: Config, area: Area, directory: SiteDirectory, themes: Themes
    ) -> None:
        self._themes = themes
        self._directory = directory
        self._area = area
        self._config = config
        self._has_request = scope.request is not None
        self._language: str | None = scope.options.get("locale")
        self._own_origin: str | None = None
        super().__init__(scope, config, area)
        environ = scope.request.environ if self._has_request and area.name == "frontend" else {}
        resolved = environ.get(RESOLVED)
        if isinstance(resolved, tuple):
            self.enter(*resolved)
        elif "site" not in scope.options:
            environ.setdefault(RESOLVED, self)
            try:
                self._enter_site(directory.default())
            except DatabaseUnavailable:
                if scope.error is None:  # The page that reports an error can do without.
                    raise

    def select(self, site: str | None) -> bool:
        """Switch to a site by its code, or to None, and say whether there is such a site."""
        if site is None:
            self.enter(None, None, self._config["i18n.locale"])
            return True
        found = self._directory.get(site)
        if found is not None:
            self._enter_site(found)
        return found is not None

    def enter(self, site: Site | None, domain: Domain | None, locale: str) -> None:
        area = self._area
        self.site, self.domain = site.code if site else None, domain
        self.prefix = domain.prefix if domain else ""
        if area.name != "admin":  # The back office is in its users' language, and not a site's.
            self.locale = locale
        if area.name == "frontend" or not area.serves_requests:
            theme = site.theme if site and site.theme in self._themes else ""
            self.theme = theme or self._config.get("view.themes.frontend", "")
        if not self._has_request:
            if self._own_origin is None:
                self._own_origin = self.origin
            self.origin = (domain and domain.origin) or self._own_origin

    def _enter_site(self, site: Site) -> None:
        wanted = self._language and self._language.replace("-", "_")
        domain = site.domain(wanted) or site.domain()
        language = domain.language if domain else self._config["i18n.locale"]
        self.enter(site, domain, self._language or language)
