"""The one spelling of a host, a path and a language, which all others are brought to."""

from __future__ import annotations

import contextlib
import ipaddress
import re
import unicodedata
from urllib.parse import unquote, urlsplit

from forecourt_site.errors import InvalidContent

LONGEST_PATH = 500
INDEX_FILES = ("/index.py", "/index.php")
_DEFAULT_PORTS = {"http": "80", "https": "443"}
_HOST = re.compile(r"(\[[0-9a-f:.]{2,45}\]|[a-z0-9_][a-z0-9._-]{0,252})(?::([0-9]{0,5}))?")
_LANGUAGE = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|[0-9]{3}))?")


def canonical_host(scheme: str, text: str) -> str | None:
    """Return a host in small letters and with no default port, or None if `text` is no host."""
    found = _HOST.fullmatch(text.lower())
    if found is None:
        return None
    name, port = found[1].removesuffix("."), found[2] and str(int(found[2]))
    if name.startswith("["):
        try:
            name = f"[{ipaddress.IPv6Address(name[1:-1])}]"
        except ValueError:
            return None
    if port and not 0 < int(port) < 65536:
        return None
    return f"{name}:{port}" if port and port != _DEFAULT_PORTS.get(scheme) else name


def clean_path(path: str, field: str = "path") -> str:
    """Return a path as it is stored: decoded, composed, and with no final slash.

    Raises InvalidContent, for `field`, if no request could have this path.
    """

    def refuse(cause: str) -> InvalidContent:
        return InvalidContent(f"The path {path[:80]!r} {cause}", field)

    if not path.strip().startswith("/"):
        raise refuse('does not start with "/". Write it like "/about".')
    try:
        text = unicodedata.normalize("NFC", unquote(path.strip(), errors="strict"))
    except UnicodeError:
        raise refuse("is percent-encoded, but not as UTF-8. Write the letters out.") from None
    text = text.removesuffix("/")
    if len(text) > LONGEST_PATH:
        raise refuse(f"has more than {LONGEST_PATH} characters. Shorten it.")
    if any(c in "?#\\%" or unicodedata.category(c) in ("Cc", "Cs") for c in text):
        raise refuse('has "?", "#", "%", "\\" or a control character in it. Remove that.')
    if not {"", ".", ".."}.isdisjoint(text.split("/")[1:]):
        raise refuse('has an empty segment, "." or "..". Remove that.')
    if text.endswith(INDEX_FILES):
        raise refuse("ends in a name that is read as its folder. Leave that name out.")
    return text or "/"


def clean_language(language: str, field: str = "language") -> str:
    """Return a language as it is stored, such as "de" or "pt_BR", or raise InvalidContent."""
    found = _LANGUAGE.fullmatch(language.strip().lower())
    if found is None:
        cause = f"{language[:40]!r} is not a language."
        raise InvalidContent(f'{cause} Give a code such as "de" or "pt_BR".', field)
    return "_".join(filter(None, (found[1], (found[2] or "").title(), (found[3] or "").upper())))


def clean_domain_url(url: str) -> str:
    """Return a domain's URL as it is stored, or raise InvalidContent."""
    url = url.strip()
    if url.startswith("/"):
        return clean_path(url, "domains")
    with contextlib.suppress(ValueError):
        parts = urlsplit(url)
        name, colon, port = parts.netloc.partition(":")
        if not name.isascii():
            name = name.encode("idna").decode()
        host = canonical_host(parts.scheme, name + colon + port)
        if host and parts.scheme in _DEFAULT_PORTS and "?" not in url and "#" not in url:
            return f"{parts.scheme}://{host}{clean_path(parts.path or '/', 'domains').rstrip('/')}"
    raise InvalidContent(
        f"{url[:80]!r} is not a domain's URL. Write it like "
        '"https://shop.example/de", or like "/de" to match any host.',
        "domains",
    )
