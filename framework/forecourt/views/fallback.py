"""The fallback order: where an area looks for a template, a layout, an asset or a translation."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from forecourt.config.modules import Module
from forecourt.config.project import CORE, Project
from forecourt.views.themes import Themes

CORE_ALIAS = "forecourt"
TEMPLATE_SUFFIXES = (".html", ".txt", ".xml", ".jinja", ".j2")


@dataclass(frozen=True)
class Fallback:
    """`levels` are the folders of a module's view/ that count here, the strongest first."""

    project: Project
    themes: Themes
    levels: tuple[str, ...]
    aliases: Mapping[str, Path]

    @property
    def reloads(self) -> bool:
        """Whether edits to files are picked up."""
        return self.project.mode == "developer"

    @property
    def modules(self) -> tuple[Module, ...]:
        """The enabled modules, after the core, whose views are laid out like theirs."""
        return (Module(CORE_ALIAS, CORE), *self.project.modules)

    def known_aliases(self) -> list[str]:
        return sorted({*filter(None, self.aliases), *(module.name for module in self.modules)})

    def template_files(self, theme: str, name: str) -> Iterator[tuple[int, Path]]:
        """Yield each place for a template, in order, with the number of its layer."""
        alias, _, file = name.rpartition("::")
        if alias and alias not in self.known_aliases():
            return
        # A file has few spellings, so that names from visitors cannot fill the caches.
        file = file.removeprefix("./").removeprefix("/")
        if not {"", ".", ".."}.isdisjoint(file.split("/")) or "\\" in file or "\0" in file:
            return
        spellings = [] if file.endswith(".html") else [f"{file}.html"]
        spellings += [file] if Path(file).suffix else []
        folders = [folder / "templates" / alias for folder in self.themes.folders(theme)]
        folders += [self.aliases[alias]] if alias in self.aliases else []
        folders += self._own(alias, "templates")
        for layer, folder in enumerate(folders):
            for spelling in spellings:
                yield layer, folder / spelling

    def template_folders(self, theme: str) -> Iterator[Path]:
        """Yield each folder that can hold templates."""
        yield from (folder / "templates" for folder in self.themes.folders(theme))
        yield from self.aliases.values()
        for module in self.modules:
            yield from self._own(module.name, "templates")

    def web_folders(self, theme: str) -> Iterator[tuple[str, Path]]:
        """Yield each folder of static files, the strongest first, with its prefix in URLs."""
        for folder in self.themes.folders(theme):
            yield "", folder / "web"
        yield "", self.project.root / self.project.config["static.dir"]
        for module in self.modules:
            for level in self.levels:
                yield f"{module.name}/", module.path / "view" / level / "web"

    def i18n_folders(self, theme: str) -> list[Path]:
        """Return the folders of .po files, the weakest first."""
        homes = [*(module.path for module in self.modules), *self.themes.folders(theme)[::-1]]
        own = self.project.root / self.project.config["i18n.dir"]
        return [*(home / "i18n" for home in homes), own]

    def _own(self, alias: str, kind: str) -> list[Path]:
        homes = (module.path for module in self.modules if module.name == alias)
        return [home / "view" / level / kind for home in homes for level in self.levels]


def file_stamp(path: Path) -> tuple[int, int] | None:
    """Return what an edit changes, or None if there is no such file."""
    if not os.path.isfile(path):
        return None
    status = path.stat()
    return status.st_mtime_ns, status.st_size
