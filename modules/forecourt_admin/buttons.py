"""Buttons that lead to actions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from forecourt_admin.addresses import Addresses


@dataclass(frozen=True)
class Button:
    """A link if `action` takes GET, else a POST with the token. Without access, it is not shown.

    `confirm` is a question to ask first. `when` picks the rows of a list that get the button.
    """

    label: str
    action: type
    params: Mapping[str, Any] | None = None
    _: KW_ONLY
    style: Literal["plain", "primary", "danger"] = "plain"
    confirm: str = ""
    when: Callable[[Any], object] | None = None


@dataclass(frozen=True)
class ShownButton:
    button: Button
    url: str
    is_link: bool


def shown(
    buttons: Iterable[Button], addresses: Addresses, row: tuple[str, Any] | None = None
) -> list[ShownButton]:
    """Return the buttons that the user may press. `row` is the name and value of a row's key."""
    found = []
    for button in buttons:
        if addresses.allows(button.action):
            is_link, params = addresses.is_link(button.action), dict(button.params or {})
            if row:
                params[row[0] if is_link else "ids"] = row[1]
            found.append(ShownButton(button, addresses.url(button.action, **params), is_link))
    return found
