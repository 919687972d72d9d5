"""Finds the domain that answers an address, in a time that does not grow with their number."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from forecourt_site.addresses import canonical_host
from forecourt_site.records import Domain, Site

Found = tuple[Site, Domain]
_OTHER_SCHEME = {"http": "https", "https": "http"}


class Lookup:
    """All sites at one moment. It never changes, so threads share it."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.by_code = {site.code: site for site in sites}
        self.default = next((site for site in sites if site.default), sites[0])
        self._any_host: dict[str, Found] = {}
        self._by_host: dict[tuple[str, str], dict[str, Found]] = {}
        self._depth = 0
        enabled = [(site, domain) for site in sites for domain in site.domains if domain.enabled]
        for site, domain in enabled:
            self._depth = max(self._depth, domain.prefix.count("/"))
            if not domain.origin:
                self._any_host[domain.prefix] = (site, domain)
                continue
            scheme, _, host = domain.origin.partition("://")
            self._by_host.setdefault((scheme, host), {})[domain.prefix] = (site, domain)
            # Behind a proxy that ends TLS the scheme is often wrong, so it only breaks a tie.
            other = self._by_host.setdefault((_OTHER_SCHEME[scheme], host), {})
            other.setdefault(domain.prefix, (site, domain))
        self.has_hosts = bool(self._by_host)

    def on_host(self, scheme: str, host: str, path: str) -> Found | None:
        prefixes = self._by_host.get((scheme, host))
        if prefixes is None:
            prefixes = self._by_host.get((scheme, canonical_host(scheme, host) or ""))
        return None if prefixes is None else self._longest(prefixes, path)

    def on_any_host(self, path: str) -> Found | None:
        return self._longest(self._any_host, path)

    def _longest(self, prefixes: dict[str, Found], path: str) -> Found | None:
        if self._depth:
            segments = path.split("/", self._depth + 1)[: self._depth + 1]
            while len(segments) > 1:
                prefix = "/".join(segments)
                if not prefix.isascii():
                    prefix = unicodedata.normalize("NFC", prefix)
                if prefix in prefixes:
                    return prefixes[prefix]
                segments.pop()
        return prefixes.get("")
