"""Lists a project's modules, configuration and routes."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from forecourt.config.merge import Merged, spell
from forecourt.config.modules import MODULE_FILE, Module, find_installed
from forecourt.config.problems import Problems, suggest
from forecourt.config.project import Project
from forecourt.config.reader import Reader
from forecourt.config.secrets import MASK
from forecourt.http.routing.routers import Routes
from forecourt.introspection.declared import Data, origin_data
from forecourt.introspection.explain import looking
from forecourt.introspection.masking import Masker
from forecourt.introspection.objects import Objects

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


def list_config(project: Project, prefix: str) -> list[Data]:
    """Return each value whose key is `prefix` or lies under it."""
    masker, found = Masker(project), []
    for key, item in _leaves(project.config._merged, ""):
        if not prefix or f"{key}.".startswith(f"{prefix}."):
            value = masker.value(item.value, key)
            earlier = item.history[-2::-1] if item.children is None else []
            found.append(
                {
                    "key": key,
                    "value": value,
                    "masked": MASK in repr(value),
                    "origin": origin_data(item.origin),
                    "overrode": [origin_data(setting.origin) for setting in earlier],
                }
            )
    if prefix and not found:
        fix = suggest(prefix, project.config, "Leave the key out to see them all.")
        raise LookupError(f"The configuration has no `{prefix}`. {fix}")
    return found


def _leaves(table: Merged, prefix: str) -> Iterator[tuple[str, Merged]]:
    for key, item in sorted(table.items(), key=lambda pair: str(pair[0])):
        if item.children:
            yield from _leaves(item, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", item


def list_routes(objects: Objects) -> list[Data]:
    """Return an area's routes: the stock routers', and those that modules report."""
    manager, wiring = objects.manager, objects.wiring
    routes = manager.get(Routes)
    found: list[dict[str, Any]] = [
        {
            "path": route.path,
            "methods": route.methods,
            "target": wiring.chain(route.action)[-1],
            "access": route.access,
            "name": route.name,
            "origin": route.origin,
        }
        for route in routes.named + routes.standard
    ]
    routers = [
        e for e in objects.listed("routers") if hasattr(objects.node(e.target).cls, "routes")
    ]
    with looking(manager):
        for entry in routers + objects.listed("route_sources"):
            if not objects.node(entry.target).needs_request:
                reported = manager.get(entry.target).routes()
                found += [{"origin": entry.origin} | route for route in reported]
    return [
        {
            "area": wiring.area,
            "path": route["path"],
            "methods": sorted(route.get("methods", ("GET", "HEAD"))),
            "target": spell(route["target"]),
            "access": route.get("access"),
            "name": route.get("name"),
            "origin": origin_data(route["origin"]),
        }
        for route in sorted(found, key=lambda route: str(route["path"]))
    ]
