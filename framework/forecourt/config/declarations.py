"""Gathers the documents of one kind, from files and from Python, in the merge order."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from forecourt.config.merge import Document, Merged, Rules, Source, dotted, merge
from forecourt.config.problems import Origin, Problems
from forecourt.config.project import CORE, Project
from forecourt.config.reader import Reader
from forecourt.config.references import References
from forecourt.config.strays import Strays

GLOBAL = "global"
EVERY_AREA = "*"


@dataclass(frozen=True)
class _Folder:
    path: Path
    source: Source
    names: frozenset[str]


class ReferenceRules(Rules):
    """Two spellings of one class are no conflict."""

    def __init__(self, references: References) -> None:
        self.references = references

    def same(self, first: Any, second: Any) -> bool:
        return self.references.same(first, second)


class Declarations:
    """Everything that the core, the modules, the project and `configure` declare."""

    def __init__(self, project: Project, reader: Reader, problems: Problems) -> None:
        self.project = project
        self.reader = reader
        self.problems = problems
        self.references = References({module.name for module in project.modules}, problems)
        self.formats: dict[str, Any] = {}
        # The areas in which Python has used each name in each list. None is the global one.
        self.python_names: dict[tuple[str, ...], set[str | None]] = {}
        self._python: dict[tuple[str, str | None], list[Document]] = {}
        self._folders = list(self._find_folders())

    def add(self, name: str, data: Mapping[Any, Any], area: str | None, label: str) -> None:
        """Add a document from Python. It follows the project's file of the same name and area."""
        source = Source(label, area=area, python=True)
        self._python.setdefault((name, area), []).append(Document(source, data))

    def documents(self, name: str, form: Any, area: str = GLOBAL) -> list[Document]:
        """Return the valid part of each document called `name` that applies to `area`."""
        self.formats[name] = form
        found = []
        for level in (None, area, EVERY_AREA):
            for folder in self._folders:
                path = folder.path / level if level else folder.path
                if (level or name) in folder.names and (path / name).is_file():
                    source = replace(folder.source, file=self.reader.label(path / name), area=level)
                    found.append(Document(source, self.reader.read(path / name, form, source)))
            for source, data in self._python.get((name, level), ()):
                found.append(Document(source, self.reader.validator.clean(data, form, source)))
        return found

    def merged(
        self, name: str, form: Any, area: str = GLOBAL, rules: Rules | None = None
    ) -> Merged:
        """Merge the documents called `name` for `area`."""
        documents = self.documents(name, form, area)
        merged = merge(documents, self.problems, rules or ReferenceRules(self.references))
        if any(source.area and source.module for source, _ in documents):
            self._warn_of_hidden_project_values(merged)
        return merged

    def check_strays(self, areas: Collection[str]) -> None:
        """Report what nothing has read, where it looks like a slip."""
        for (_, area), documents in self._python.items():
            if area not in (None, EVERY_AREA, *areas):
                fix = f"Use one of: {', '.join(areas)}."
                origin = Origin(documents[0].source.file)
                self.problems.error(origin, f"There is no area `{area}`.", fix)
        strays = Strays(self.reader, self.problems, areas, self.formats)
        for folder in self._folders:
            strays.check_etc(folder.path)
        for module in self.project.modules:
            strays.check_module(module)

    def _find_folders(self) -> Iterator[_Folder]:
        enabled = {module.name for module in self.project.modules}
        places = [(CORE / "etc", Source(""))]
        for module in self.project.modules:
            source = Source("", module.name, module.follows)
            places.append((module.path / "etc", source))
            optional = [name for name in module.after if name in enabled]
            places += [(module.path / "etc/with" / name, source) for name in optional]
        places.append((self.project.root / "etc", Source("")))
        for path, source in places:
            if path.is_dir():
                yield _Folder(path, source, frozenset(child.name for child in path.iterdir()))

    def _warn_of_hidden_project_values(self, item: Merged) -> None:
        for _, child in item.items():
            self._warn_of_hidden_project_values(child)
        if item.children is not None or len(item.history) < 2:
            return
        winner = item.history[-1]
        for setting in item.history[:-1] if winner.source.module and winner.source.area else ():
            is_projects = setting.source.python or setting.source.file.startswith("etc/")
            if is_projects and not self.references.same(setting.value, winner.value):
                self.problems.warn(
                    winner.origin,
                    f"In the {winner.source.area} area, the module {winner.source.module} "
                    f"overrides the project's global `{dotted(winner.path)}`.",
                    f"Set the key under the project's etc/{winner.source.area}/ to decide it.",
                    [str(setting.origin), str(winner.origin)],
                )
