"""What names and resources may be, and who may hand out what."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from werkzeug.exceptions import BadRequest, Forbidden, Unauthorized

from forecourt import Identity

EVERYTHING = "*"
# Every caller who is known has these, so they are never granted.
IMPLIED = frozenset({"anonymous", "authenticated"})
LONGEST_NAME = 100

OPERATOR = Identity("operator", frozenset({EVERYTHING}))
"""Who acts, as `by`, in commands and set-up steps: someone with all access, and no user."""

_RESOURCE = re.compile(r"\*|[^\s.*,]+(\.[^\s.*,]+)*")


class AuthError(BadRequest):
    """A change was refused, and nothing was changed. `field` names the argument at fault."""

    def __init__(self, description: str, field: str | None = None) -> None:
        super().__init__(description)
        self.field = field

    def __str__(self) -> str:
        return str(self.description)


def name_key(name: str) -> str:
    """Return a name as it is compared, or "" for text that no name can be."""
    name = name.strip()
    if len(name) > LONGEST_NAME or not name.isprintable():
        return ""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold()).strip()


def clean_name(name: str) -> str:
    if not name_key(name):
        raise AuthError(f"Give a name of 1 to {LONGEST_NAME} printable characters.", "name")
    return name.strip()


def is_resource(text: str) -> bool:
    return len(text) <= 200 and text.isprintable() and _RESOURCE.fullmatch(text) is not None


def clean_resources(resources: Iterable[str]) -> list[str]:
    cleaned = sorted(set(several(resources)) - IMPLIED)
    for resource in cleaned:
        if not is_resource(resource):
            raise AuthError(
                f"{resource[:200]!r} is not a resource. Write one like acme_shop.products, which "
                "covers all that is under it, or * for everything.",
                "resources",
            )
    return cleaned


def several(names: Iterable[str]) -> Iterable[str]:
    if isinstance(names, str):
        raise TypeError(f"{names!r} is one string. Give a list, such as [{names!r}].")
    return names


def require_cover(by: Identity | None, resources: Iterable[str], doing: str) -> Identity:
    """Return `by` if it has every one of `resources`. `doing` completes "You cannot ..."."""
    if by is None:
        raise Unauthorized("This needs a login or a valid token.")
    if lacking := sorted(resource for resource in resources if not by.allows(resource)):
        what = "all access" if EVERYTHING in lacking else f"access to {', '.join(lacking)}"
        raise Forbidden(f"You cannot {doing}: that takes {what}, which you do not have.")
    return by
