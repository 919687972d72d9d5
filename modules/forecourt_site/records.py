"""A site and its domains, as plain values."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b

BUILT_IN = "default"


@dataclass(frozen=True)
class Domain:
    """Where one language of a site answers. A `url` that is only a path matches any host."""

    url: str
    language: str
    enabled: bool = True

    @cached_property
    def origin(self) -> str:
        """The scheme, host and port, or "" for any host."""
        return "" if self.url.startswith("/") else "/".join(self.url.split("/")[:3])

    @cached_property
    def prefix(self) -> str:
        """The leading path, such as "/de", or ""."""
        return self.url.removeprefix(self.origin).rstrip("/")


@dataclass(frozen=True)
class Site:
    """`error_page` is a page's key. An empty `layout` or `theme` is the default one."""

    code: str
    name: str = ""
    default: bool = False
    error_page: str = ""
    layout: str = ""
    theme: str = ""
    domains: tuple[Domain, ...] = ()

    @property
    def languages(self) -> tuple[str, ...]:
        """The languages of its domains, in their order."""
        return tuple(dict.fromkeys(domain.language for domain in self.domains))

    def domain(self, language: str | None = None) -> Domain | None:
        """Return the first enabled domain, or the first of a language. Links lead there."""
        return self._first.get(language)

    @cached_property
    def fingerprint(self) -> str:
        """A short text that changes whenever the site does."""
        return blake2b(ascii(self).encode(), digest_size=8).hexdigest()

    @cached_property
    def _first(self) -> dict[str | None, Domain]:
        enabled = [domain for domain in reversed(self.domains) if domain.enabled]
        return {key: domain for domain in enabled for key in (None, domain.language)}


def built_in_site(locale: str) -> Site:
    """Return the site that answers on every host while none is stored."""
    return Site(BUILT_IN, default=True, domains=(Domain("/", locale),))
