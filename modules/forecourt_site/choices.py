"""What this project's code lets a site or a page choose."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from forecourt import Bootstrap, Layouts, Lazy, Listed, Themes, suggest
from forecourt_site.errors import InvalidContent


class SiteChoices:
    """The frontend's themes and layouts, and the paths that are taken. It works in any area."""

    def __init__(
        self, bootstrap: Bootstrap, mounts: Annotated[Mapping[str, Lazy[Any]], Listed("mounts")]
    ) -> None:
        self._bootstrap = bootstrap
        self._mounts = mounts

    def themes(self) -> list[str]:
        """Return the names of the themes."""
        return list(self._bootstrap.object_manager("frontend").get(Themes))

    def layouts(self) -> list[str]:
        """Return the layout handles that are not an action's: those with no dot in their name."""
        layouts = self._bootstrap.object_manager("frontend").get(Layouts)
        handles = {handle for theme in ("", *self.themes()) for handle in layouts.handles(theme)}
        return sorted(handle for handle in handles if "." not in handle)

    def check(self, layout: str, theme: str) -> None:
        """Raise InvalidContent unless each is empty or exists."""
        if theme and theme not in self.themes():
            fix = suggest(theme, self.themes(), f"Create app/design/frontend/{theme}/.")
            raise InvalidContent(f"There is no theme `{theme}`. {fix}", "theme")
        if layout and layout not in self.layouts():
            fix = "Name a file in layout/ that has no dot before its .toml."
            cause = f"There is no layout `{layout}`."
            raise InvalidContent(f"{cause} {suggest(layout, self.layouts(), fix)}", "layout")

    def check_path(self, path: str, field: str = "path") -> None:
        """Raise InvalidContent if `path` belongs to another area or to a mounted application."""
        name = path[1:].partition("/")[0]
        front_names = (area.front_name for area in self._bootstrap.areas.values())
        if name and (name in self._mounts or name in front_names):
            cause = f"{path} cannot be reached, as /{name} belongs to the application itself."
            raise InvalidContent(f"{cause} Choose another path.", field)
