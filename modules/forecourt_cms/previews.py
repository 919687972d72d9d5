"""Signed links that show a revision before it is published."""

from __future__ import annotations

from hashlib import sha256
from time import time

from itsdangerous import Signer

from forecourt import Config, Keys
from forecourt_cms import wildcards
from forecourt_cms.links import PageLinks
from forecourt_cms.pages import Pages
from forecourt_site import InvalidContent, Sites

PARAMETER = "_preview"


class UrlSignatures:
    """Makes and verifies the signatures of preview links. Replace it with a preference."""

    def __init__(self, keys: Keys) -> None:
        self._keys = keys

    def sign(self, subject: str, expires: int) -> str:
        """Return URL-safe text that vouches for `subject` until the Unix time `expires`."""
        return f"{expires}.{self._signer().get_signature(f'{subject} {expires}').decode()}"

    def verify(self, subject: str, signature: str) -> bool:
        """Say whether `signature` was made for `subject`, and has not expired."""
        expires, _, proof = signature.partition(".")
        is_genuine = self._signer().verify_signature(f"{subject} {expires}", proof)
        return is_genuine and int(expires) > time()

    def _signer(self) -> Signer:
        return Signer(self._keys.derive("forecourt_cms.preview"), digest_method=sha256)


class Previews:
    """Makes preview links. Whoever has one sees that revision, until it expires."""

    def __init__(
        self,
        pages: Pages,
        sites: Sites,
        links: PageLinks,
        signatures: UrlSignatures,
        config: Config,
    ) -> None:
        self._pages = pages
        self._sites = sites
        self._links = links
        self._signatures = signatures
        self._lifetime: int = config["cms.preview_lifetime"]

    def url(self, page_id: int, number: int | None = None) -> str:
        """Return the link to a revision, or to the newest. A star is filled with an example."""
        page, revision = self._pages.get(page_id), self._pages.revision(page_id, number)
        site = self._sites.get(page.site)
        path = wildcards.example(revision.content.path, revision.content.params)
        url = site and self._links.url(site, page.language, path)
        if not url:
            cause = f"The site `{page.site}` has no enabled domain in {page.language}."
            raise InvalidContent(f"{cause} Add one, and the page can be previewed there.")
        which = f"{page.id}-{revision.number}"
        expires = int(time()) + self._lifetime
        signature = self._signatures.sign(subject(page.site, page.language, which), expires)
        return f"{url}?{PARAMETER}={which}.{signature}"


def subject(site: str, language: str, which: str) -> str:
    return f"{site} {language} {which}"
