"""The menu, from each module's etc/admin/menu.toml."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Literal

from msgspec import Meta

from forecourt import Action, EntryFormat, Format, Startup

Icon = Literal[
    "box", "clock", "globe", "history", "home", "image", "key", "layers", "list", "page",
    "redirect", "search", "shield", "sliders", "user", "zap",
]  # fmt: skip


class ItemFormat(EntryFormat):
    """An entry of the menu. `class` is the action that it opens."""

    label: str = ""
    group: Annotated[str, Meta(description="The heading that it stands under.")] = "More"
    description: Annotated[str, Meta(description="A line for the home page.")] = ""
    icon: Icon = "list"


class MenuFile(Format):
    """etc/admin/menu.toml"""

    items: dict[str, ItemFormat] = {}


@dataclass(frozen=True)
class MenuItem:
    action: type
    label: str
    group: str
    description: str
    icon: str


@dataclass(frozen=True)
class Menu:
    items: tuple[MenuItem, ...]


class ReadMenu:
    """The start-up step that provides the Menu."""

    def run(self, startup: Startup) -> None:
        items = []
        for entry in startup.entries(startup.merged("menu.toml", MenuFile)["items"]):
            action, get = entry.target, entry.declared.get
            if not (isinstance(action, type) and issubclass(action, Action)):
                cause = f"The menu item `{entry.name}` does not name an action."
                startup.problems.error(entry.origin, cause, "Name a class in controllers/admin/.")
            elif "GET" not in action.methods:
                cause = f"The menu item `{entry.name}` names an action that does not take GET."
                startup.problems.error(entry.origin, cause, "Name one that shows a screen.")
            else:
                label = get("label") or entry.name.replace("_", " ").capitalize()
                rest = get("group", "More"), get("description", ""), get("icon", "list")
                items.append(MenuItem(action, label, *rest))
        startup.provide(Menu, Menu(tuple(items)))
