"""The admin area's actions by class: where each answers, and who may use it."""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import unquote, urlsplit

from forecourt import Access, Area, Request, Routes, Url

_INDEXES = re.compile(r"(/index){1,2}$")


class RouteIndex:
    def __init__(self, routes: Routes) -> None:
        self._routes = {route.action: route for route in (*routes.standard, *routes.named)}

    def __getitem__(self, action: type) -> Any:
        if action not in self._routes:
            raise LookupError(
                f"{action.__module__}:{action.__qualname__} has no address in the admin area. Put "
                "it in controllers/admin/, and set `front_name` in etc/admin/routes.toml."
            )
        return self._routes[action]


class Addresses:
    """Links to actions, for this request and its user."""

    def __init__(
        self, routes: RouteIndex, url: Url, access: Access, area: Area, request: Request
    ) -> None:
        self._routes = routes
        self._url = url
        self._access = access
        self._request = request
        self.home = url(area.prefix)

    def url(self, action: type, /, **params: Any) -> str:
        route = self._routes[action]
        return self._url(route.name or _INDEXES.sub("", route.path), **params)

    def allows(self, action: type) -> bool:
        return self._access.allows(self._routes[action].access)

    def is_link(self, action: type) -> bool:
        return "GET" in self._routes[action].methods

    def here(self, **changes: Any) -> str:
        """Return this page's address, with some of its query changed."""
        query = {**self._request.args.to_dict(), **changes}
        return self._url(self._request.original_path, **{k: v for k, v in query.items() if v})

    def back(self) -> str | None:
        """Return the address of the page on which a list's or a screen's button was pressed."""
        return self.inside(self._request.form.get("_back", ""))

    def inside(self, address: str) -> str | None:
        """Return a visitor's `address` if it is a path in the admin area, else None."""
        if not f"{address.partition('?')[0]}/".startswith(f"{self.home}/"):
            return None
        # Browsers read a backslash as a slash, drop tabs, and resolve dots, encoded or not.
        path = unquote(urlsplit(address).path)
        is_plain = address.isprintable() and "\\" not in path and ".." not in path.split("/")
        return address if is_plain else None
