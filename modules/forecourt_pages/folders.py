"""The folders that hold pages, and the files in them that count."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from forecourt import Project


@dataclass(frozen=True)
class Mount:
    """A folder of pages. `prefix` is "" or a path such as "/docs"."""

    prefix: str
    folder: Path

    @property
    def alias(self) -> str:
        """What templates call the folder: "pages", or "pages/docs"."""
        return f"pages{self.prefix}"


@dataclass(frozen=True)
class PageFile:
    """A page's template, and its code-behind if it has one. `path` is "" for the root."""

    path: str
    template: str
    file: Path
    code: Path | None


class PageFolders:
    """Gives each folder of pages an alias, so that templates and themes can name its files."""

    def folders(self, project: Project) -> dict[str, Path]:
        return {mount.alias: mount.folder for mount in mounts(project)}


def mounts(project: Project) -> list[Mount]:
    """Return the folders, those with the longest prefix first."""
    folders = {"/": project.config["pages.dir"], **project.config["pages.folders"]}
    found = {f"/{key.strip('/')}".rstrip("/"): str(folder) for key, folder in folders.items()}
    return [Mount(prefix, project.root / found[prefix]) for prefix in sorted(found, reverse=True)]


def page_files(project: Project) -> Iterator[PageFile]:
    """Yield every page. Of those that share a path, the one that is asked first comes first."""
    for mount in mounts(project):
        root = mount.folder.resolve()
        for file in sorted(_files(root, ".html"), key=lambda file: (file.stem == "index", file)):
            name, code = file.relative_to(root).as_posix(), file.with_suffix(".py")
            path = mount.prefix + f"/{name}".removesuffix(".html").removesuffix("/index")
            yield PageFile(path, f"{mount.alias}::{name}", file, code if code.is_file() else None)


def lone_code(project: Project) -> Iterator[Path]:
    """Yield the Python files that have no template beside them, and so never run."""
    for mount in mounts(project):
        files = sorted(_files(mount.folder.resolve(), ".py"))
        yield from (file for file in files if not file.with_suffix(".html").is_file())


def _files(root: Path, suffix: str) -> Iterator[Path]:
    for parent, children, names in os.walk(root):
        children[:] = [name for name in children if not name.startswith(("_", "."))]
        for name in names:
            if name.endswith(suffix) and not name.startswith(("_", ".")):
                real = Path(os.path.realpath(Path(parent, name)))
                if real.is_relative_to(root) and real.is_file():
                    yield Path(parent, name)
