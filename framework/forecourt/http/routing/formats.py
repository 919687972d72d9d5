"""The format of routes.toml."""

from __future__ import annotations

from typing import Annotated, Any

from msgspec import Meta

from forecourt.config.declarations import ReferenceRules
from forecourt.config.formats import Format, Reference
from forecourt.config.merge import Source


class RouteFormat(Format):
    """A werkzeug rule, after the area's front name, and its action."""

    path: Annotated[str, Meta(pattern="^/")] = "/"
    action: Reference = ""
    disabled: bool = False


class RoutesFile(Format):
    """etc/<area>/routes.toml"""

    front_name: Annotated[str, Meta(pattern=r"^\w[\w.~-]*$")] = "index"
    routes: dict[str, RouteFormat] = {}


class RoutesRules(ReferenceRules):
    def key(self, key: Any, path: tuple[Any, ...], source: Source) -> Any:
        # A front name belongs to its module, and so is filed under that.
        return (key, source.module) if not path and key == "front_name" else key
