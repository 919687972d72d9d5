"""An area's themes: the folders in app/design/<area>/, each with its line of parents."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated

from msgspec import Meta

from forecourt.config.formats import Format
from forecourt.config.merge import Source
from forecourt.config.problems import Origin, Problems, suggest
from forecourt.config.reader import Reader

STOCK = ""
DESIGN = "app/design"


class ThemeFile(Format):
    """app/design/<area>/<theme>/theme.toml"""

    parent: Annotated[str, Meta(description="The theme that this one builds on.")] = ""


class Themes:
    """The names of an area's themes. The stock theme is "": it is `in` this, but is not listed."""

    def __init__(self, area: str, chains: Mapping[str, tuple[Path, ...]]) -> None:
        self.area = area
        self._chains = {STOCK: (), **chains}

    def __iter__(self) -> Iterator[str]:
        return filter(None, self._chains)

    def __contains__(self, name: object) -> bool:
        return name in self._chains

    def folders(self, name: str) -> tuple[Path, ...]:
        """Return a theme's folder, then those of its parents."""
        if name not in self._chains:
            fix = suggest(name, self, f"Create {DESIGN}/{self.area}/{name}/, or choose another.")
            raise LookupError(f"The {self.area} area has no theme `{name}`. {fix}")
        return self._chains[name]


def read_themes(area: str, reader: Reader, problems: Problems) -> Themes:
    """Find an area's themes, and report missing parents and cycles."""
    folders = {path.name: path for path in sorted((reader.root / DESIGN / area).glob("[!._]*/"))}
    origins, parents = {}, {}
    for name, folder in folders.items():
        file = folder / "theme.toml"
        origins[name] = origin = Origin(reader.label(file), "parent")
        data = reader.read(file, ThemeFile, Source(origin.file)) if file.is_file() else {}
        parent = data.get("parent", STOCK)
        if parent in folders:
            parents[name] = parent
        elif parent:
            fix = f"Create {DESIGN}/{area}/{parent}/, or remove `parent` to use the stock theme."
            cause = f"The theme `{name}` has the parent `{parent}`, and there is no such theme."
            problems.error(origin, cause, suggest(parent, folders.keys() - {name}, fix))

    chains = {}
    for name in folders:
        chain = [name]
        while (parent := parents.get(chain[-1])) and parent not in chain:
            chain.append(parent)
        if parent == name == min(chain):
            cause = f"Themes form a cycle: {' -> '.join([*chain, name])}."
            details = [str(origins[link]) for link in chain]
            problems.error(origins[name], cause, "Remove `parent` from one of them.", details)
        chains[name] = tuple(folders[link] for link in chain)
    return Themes(area, chains)
