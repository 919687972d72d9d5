"""The site, locale and theme that a request, job or command works for."""

from __future__ import annotations

from urllib.parse import quote, unquote, urlsplit

from forecourt.config.values import Config
from forecourt.di.areas import DEFAULT_AREA, Area
from forecourt.di.scope import Scope

DEFAULT_SITE = "default"


class SiteContext:
    """What links, translations, templates and settings read. A change holds for this scope only.

    - `site`: a site's code, or None for the global scope.
    - `locale`, `theme`: names; an empty theme is the stock one.
    - `origin`: the scheme and host, such as "https://shop.test"; empty if that is not known.
    - `mount`, `prefix`: the application's and the site's leading path, such as "/de", or "".
    """

    def __init__(self, scope: Scope, config: Config, area: Area) -> None:
        themed = area.name if area.serves_requests else DEFAULT_AREA
        self.site: str | None = DEFAULT_SITE
        self.locale: str = config["i18n.locale"]
        self.theme: str = config.get(f"view.themes.{themed}", "")
        self.prefix = ""
        if scope.request is not None:
            self.origin: str = f"{scope.request.scheme}://{scope.request.host}"
            self.mount: str = scope.request.root_path
        else:
            base = urlsplit(config["http.base_url"])
            self.origin = f"{base.scheme}://{base.netloc}" if base.netloc else ""
            self.mount = unquote(base.path).rstrip("/")
        if "site" in scope.options and not self.select(scope.options["site"]):
            raise LookupError(f"There is no site `{scope.options['site']}`. Check its code.")
        self.locale = scope.options.get("locale") or self.locale

    @property
    def base_url(self) -> str:
        """The site's address with no final slash, such as "https://shop.test/de"."""
        return self.origin + quote(self.mount + self.prefix)

    def select(self, site: str | None) -> bool:
        """Switch to a site by its code, or to None, and say whether there is such a site."""
        if site not in (DEFAULT_SITE, None):
            return False
        self.site = site
        return True
