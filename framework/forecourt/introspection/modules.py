"""Lists the modules that are enabled, and those that could be."""

from __future__ import annotations

import ast
import sys
from pathlib import Path

from forecourt.config.modules import MODULE_FILE, Module, find_installed
from forecourt.config.problems import Problems
from forecourt.config.project import Project
from forecourt.config.reader import Reader
from forecourt.introspection.declared import Data

STOCK_MODULES = tuple(
    f"forecourt_{name}"
    for name in (
        *("admin", "auth", "cms", "cron", "db", "indexer", "media", "page_cache", "pages"),
        *("rest", "session", "settings", "site", "soap", "store", "webapi"),
    )
)


def list_modules(project: Project) -> list[Data]:
    """Return the enabled modules in their order, then those that could be enabled."""
    places = [project.root / "modules", *map(Path, filter(None, sys.path))]
    names = {file.parts[-3] for place in places for file in place.glob(f"*/{MODULE_FILE}")}
    # An editable install is on no path, so the stock modules are asked for by name.
    others = sorted(names.union(STOCK_MODULES) - {module.name for module in project.modules})
    off = [Module(name, path) for name in others if (path := find_installed(name))]
    label = Reader(project.root, Problems()).label
    return [
        {
            "name": module.name,
            "enabled": project.has_module(module.name),
            "reason": _reason(module, project),
            "path": label(module.path),
            "depends": list(module.depends),
            "after": list(module.after),
            "summary": _summary(module.path / "__init__.py"),
        }
        for module in (*project.modules, *off)
    ]


def _reason(module: Module, project: Project) -> str:
    if origins := project.config.origins(f"modules.{module.name}"):
        return (
            f"switched {'on' if project.has_module(module.name) else 'off'} in {origins[-1].file}"
        )
    if not project.has_module(module.name):
        return "installed, and not named under [modules]"
    if module.path.parent == project.root / "modules":
        return "in modules/"
    return "needed by " + ", ".join(m.name for m in project.modules if module.name in m.depends)


def _summary(file: Path) -> str:
    try:
        return (ast.get_docstring(ast.parse(file.read_bytes())) or "").partition("\n")[0]
    except (OSError, SyntaxError, ValueError):
        return ""
