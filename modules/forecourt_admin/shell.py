"""The template helper `admin`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from forecourt import Access, Config, Identity, Lazy, Request
from forecourt_admin.addresses import Addresses
from forecourt_admin.cells import cell_text
from forecourt_admin.controllers.admin import account
from forecourt_admin.guards import TOKEN_FIELD
from forecourt_admin.menu import Menu, MenuItem
from forecourt_session import Flash, FlashMessage, Session


@dataclass(frozen=True)
class MenuLink:
    item: MenuItem
    url: str
    is_current: bool


@dataclass
class Shell:
    """What the admin's templates need. `token_field()` is for a module's own forms too."""

    addresses: Addresses
    _menu: Menu
    _access: Access
    _request: Request
    _config: Config
    _session: Lazy[Session]
    _flash: Lazy[Flash]

    @property
    def user(self) -> Identity | None:
        return self._access.identity

    @property
    def title(self) -> str:
        return str(self._config["admin.title"])

    @property
    def frontend_url(self) -> str:
        """The frontend's address, where that is not this host's."""
        return str(self._config["admin.host"] and self._config["http.base_url"])

    @property
    def password_url(self) -> str:
        return self.addresses.url(account.Password)

    def token_field(self) -> Markup:
        field = Markup('<input type="hidden" name="{}" value="{}" data-source="{}">')
        token, source = self._session().csrf_token(), self.addresses.url(account.Token)
        return field.format(TOKEN_FIELD, token, source)

    def messages(self) -> list[FlashMessage]:
        return self._flash().take()

    def menu(self) -> dict[str, list[MenuLink]]:
        """Return the items that the user may open, by group."""
        items = [item for item in self._menu.items if self.addresses.allows(item.action)]
        # An item stands for its own action, else for the others of its controller.
        action = self._request.action
        near = [i for i in items if i.action.__module__ == getattr(action, "__module__", None)]
        current = next((item for item in near if item.action is action), near[0] if near else None)
        groups: dict[str, list[MenuLink]] = {}
        for item in items:
            link = MenuLink(item, self.addresses.url(item.action), item is current)
            groups.setdefault(item.group, []).append(link)
        return groups

    def text(self, value: Any) -> Any:
        """Return a value as a cell shows it."""
        return cell_text(value)
