"""Links to static files, and the registry of those that a page loads."""

from __future__ import annotations

import functools
import posixpath
import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Literal

from markupsafe import Markup

from forecourt.http.site import SiteContext
from forecourt.http.url import Url
from forecourt.views.fallback import Fallback
from forecourt.views.head import tag
from forecourt.views.locales import regular
from forecourt.views.web import STOCK_IN_URLS, WebFiles

Kind = Literal["css", "js", "module", "font", "icon"]

_ADDRESS = re.compile(r"/|https?://")
_KINDS: Mapping[str, Kind] = MappingProxyType(
    {".css": "css", ".js": "js", ".mjs": "module", ".ico": "icon", ".svg": "icon", ".png": "icon"}
)
_FONTS: Mapping[str, str] = MappingProxyType(
    {
        ".woff2": "font/woff2",
        ".woff": "font/woff",
        ".ttf": "font/ttf",
        ".otf": "font/otf",
        ".ttc": "font/collection",
        ".eot": "application/vnd.ms-fontobject",
    }
)


class FontTypes:
    """Knows the MIME types of fonts, which the tables of many machines lack or get wrong."""

    def of(self, name: str) -> str | None:
        """Return the MIME type of a font's file or URL, or None if it is not a font."""
        return _FONTS.get(suffix(name))


class AssetUrl:
    """The `asset` helper: turns "acme_shop::css/shop.css" into a link for this theme and locale."""

    def __init__(self, site: SiteContext, url: Url, fallback: Fallback, files: WebFiles) -> None:
        self._site = site
        self._url = url
        self._area = fallback.themes.area
        self._files = files
        self._starts: dict[tuple[str, str], str] = {}

    def __call__(self, name: str) -> str:
        """Return the link. A name that is an address already comes back as it is."""
        if is_address(name):
            return name
        theme, locale = key = (self._site.theme, self._site.locale)
        if key not in self._starts:
            version = self._files.manifest(theme).version
            place = f"{self._area}/{theme or STOCK_IN_URLS}/{regular(locale)}"
            self._starts[key] = f"/static/v{version}/{place}/"
        return self._url(self._starts[key] + name.replace("::", "/", 1).replace("%", "%25"))


class Assets:
    """The style sheets, scripts and fonts of this request's page: each once, in the order added."""

    def __init__(self, url: AssetUrl, fonts: FontTypes) -> None:
        self._url = url
        self._fonts = fonts
        self._added: list[tuple[str, Kind | None]] = []

    def add(self, name: str, kind: Kind | None = None) -> str:
        """Add an asset by name or address. `kind` is needed where the suffix does not tell.

        Returns "", so that a template can write `{{ assets.add(...) }}`.
        """
        self._added.append((name, kind))
        return ""

    def clear(self) -> None:
        """Forget what was added."""
        self._added.clear()

    def tags(self, first: Iterable[tuple[str, Kind | None]] = ()) -> Markup:
        """Return the HTML that loads `first`, which a layout declares, and then what was added."""
        kinds: dict[str, Kind | None] = {}
        for name, kind in (*first, *self._added):
            kinds.setdefault(name, kind)
        return Markup("\n".join([self.tag(name, kind) for name, kind in kinds.items()]))

    def tag(self, name: str, kind: Kind | None = None) -> str:
        """Return the HTML that loads one asset."""
        href, font = self._url(name), self._fonts.of(name)
        kind = kind or ("font" if font else kind_of(name))
        if kind == "font":
            hint = {"as": "font", "type": font, "crossorigin": True}
            return tag("link", {"rel": "preload", "href": href, **hint})
        if kind in ("js", "module"):
            how = {"defer": True} if kind == "js" else {"type": "module"}
            return tag("script", {"src": href, **how}) + "</script>"
        if kind in ("css", "icon"):
            return tag("link", {"rel": "stylesheet" if kind == "css" else "icon", "href": href})
        raise ValueError(" ".join(unknown_kind(name)))


def kind_of(name: str) -> Kind | None:
    return "font" if suffix(name) in _FONTS else _KINDS.get(suffix(name))


def unknown_kind(name: str) -> tuple[str, str]:
    """Return the cause and the fix."""
    cause = f"The suffix of the asset {name!r} does not say how to load it."
    return cause, "Give its `kind`: css, js, module, font or icon."


def is_address(name: str) -> bool:
    return _ADDRESS.match(name) is not None


@functools.lru_cache(maxsize=512)
def suffix(name: str) -> str:
    return posixpath.splitext(name.partition("#")[0].partition("?")[0])[1].lower()
