"""The targets of redirects: how one is written, and where it takes a path."""

from __future__ import annotations

import contextlib
import re
from urllib.parse import urlsplit

from forecourt_cms import wildcards
from forecourt_site import InvalidContent

_PARTS = re.compile(r"([^?#]*)(.*)", re.DOTALL)


def split(target: str) -> tuple[str, str]:
    """Return what comes before a target's query and fragment, and those."""
    found = _PARTS.fullmatch(target)
    assert found is not None
    return found[1], found[2]


def lead(pattern: str, target: str, path: str) -> str | None:
    """Return where a redirect takes `path`, or None if `path` is under its target already."""
    base, tail = split(target)
    if wildcards.is_wildcard(pattern):
        is_inside = base.startswith(pattern[:-1]) and base != pattern
        if is_inside and wildcards.match(base, {}, path) is not None:
            return None
        base = wildcards.filled(base, _escaped(wildcards.rest(pattern, path)))
    return base + tail


def _escaped(part: str) -> str:
    return part.replace("%", "%25").replace("?", "%3F").replace("#", "%23")


def joined(new: str, old: str) -> str:
    """An earlier target's query and fragment stay, unless the new one has its own."""
    return new if split(new)[1] else new + split(old)[1]


def clean_target(target: str, path: str) -> str:
    base, tail = split(target.strip())
    if base.startswith("/") and not base.startswith("//"):
        base = wildcards.clean_pattern(base, "target")
    elif not _is_url(base):
        cause = f"The target {target[:80]!r} is neither a path nor a URL."
        raise InvalidContent(f'{cause} Write it like "/about" or "https://a.example/".', "target")
    if len(base + tail) > 2000 or not (base + tail).isprintable():
        raise InvalidContent("The target must be one line of up to 2,000 characters.", "target")
    if wildcards.is_wildcard(base) and not wildcards.is_wildcard(path):
        raise InvalidContent("The target has a star, but the path has none. Add one.", "target")
    return base + tail


def _is_url(text: str) -> bool:
    with contextlib.suppress(ValueError):
        parts = urlsplit(text)
        (parts.hostname or "").encode("idna")
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    return False
