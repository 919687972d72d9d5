"""Sanitises a body when it is published, and knows at each request whether that still holds."""

from __future__ import annotations

import hmac
from importlib.metadata import version
from typing import NamedTuple

import nh3

from forecourt import Keys
from forecourt_cms.widgets.signatures import Signatures


class Sanitised(NamedTuple):
    """A body as visitors get it, and the stamp that says what it was made from."""

    html: str
    stamp: str


class Sanitiser:
    """A stamp signs a body, its sanitised form and the rules, so no stored HTML is simply trusted.

    Every stamp that was made under today's rules and secret starts with `edition`.
    """

    def __init__(self, signatures: Signatures, keys: Keys) -> None:
        names = {name for each in signatures.by_name.values() for name in each.types}
        self._attributes = {tag: set(own) for tag, own in nh3.ALLOWED_ATTRIBUTES.items()}
        self._attributes["*"] = {"class", "id", "lang", "title", "dir"}
        self._attributes["a"] |= {"rel", "target"}
        self._attributes["img"] |= {"loading"}
        self._attributes["widget"] = {"type", *names, *(name.replace("_", "-") for name in names)}
        self._tags = nh3.ALLOWED_TAGS | {"widget", "section", "address", "tfoot"}

        allowed = sorted((tag, sorted(own)) for tag, own in self._attributes.items())
        rules = f"nh3 {version('nh3')} {sorted(self._tags)} {allowed}"
        self._key = keys.derive(f"forecourt_cms.sanitising {rules}")[-1]
        self.edition = hmac.digest(self._key, b"edition", "sha256").hex()[:16]

    def sanitise(self, body: str) -> Sanitised:
        html = self._clean(body)
        return Sanitised(html, self._stamp(body, html))

    def html(self, body: str, stored: Sanitised | None) -> str:
        """Return the sanitised form of `body`, which is `stored` if its stamp says so."""
        if stored is not None and stored.stamp == self._stamp(body, stored.html):
            return stored.html
        return self._clean(body)

    def _clean(self, body: str) -> str:
        return nh3.clean(body, tags=self._tags, attributes=self._attributes, link_rel=None)

    def _stamp(self, body: str, html: str) -> str:
        signed = f"{len(body)} {body}{html}".encode()
        return self.edition + hmac.digest(self._key, signed, "sha256").hex()[:32]
