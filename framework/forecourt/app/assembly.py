"""Start-up: reads every file, plans every area and collects every problem. Builds nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from forecourt.app.events import announce_init
from forecourt.app.setup import Setup
from forecourt.config.declarations import GLOBAL, Declarations
from forecourt.config.modules import MODULE_FILE, Module
from forecourt.config.problems import Origin, Problems
from forecourt.config.project import Project, load_project
from forecourt.config.reader import Reader
from forecourt.config.values import Config
from forecourt.di.areas import Area, read_areas
from forecourt.di.audit import audit
from forecourt.di.catalog import Catalog
from forecourt.di.manager import ObjectManager
from forecourt.di.startup import Startup
from forecourt.di.wiring import Wiring
from forecourt.http.request import Request


@dataclass(frozen=True)
class Assembly:
    """All that start-up has worked out."""

    declarations: Declarations
    areas: Mapping[str, Area]
    managers: Mapping[str, ObjectManager]


def assemble(
    root: Path,
    config: Mapping[str, Any],
    configure: Callable[[Setup], object] | None,
    given: Mapping[type, object],
) -> Assembly:
    """Plan an application. `given` are objects that every area can inject."""
    problems = Problems()
    reader = Reader(root, problems)
    project = load_project(reader, config, problems)
    declarations = Declarations(project, reader, problems)
    for module in project.modules:
        _import_module(module, declarations)
    catalog = Catalog(declarations)
    if configure is not None:
        catalog.adopt(configure)
        setup = Setup(declarations, catalog, None)
        configure(setup)
        setup._is_open = False

    areas = read_areas(declarations)
    for name in areas:
        if name != GLOBAL:
            announce_init(declarations, catalog, name)

    managers: dict[str, ObjectManager] = {}
    startups = []
    for name, area in areas.items():
        wiring = Wiring(declarations, name)
        _check_area_declarations(wiring, problems)
        manager = managers[name] = ObjectManager(wiring, catalog, Request, managers.get(GLOBAL))
        manager._graph.given |= {**given, Project: project, Config: project.config, Area: area}
        startups.append(Startup(area, areas, declarations, manager))
        startups[-1]._run()
    audit([(startup._graph, startup._reporter) for startup in startups], problems)
    declarations.check_strays(areas)
    return Assembly(declarations, areas, managers)


def _import_module(module: Module, declarations: Declarations) -> None:
    origin = Origin(declarations.reader.label(module.path))
    code = declarations.references.module(module.name, origin)
    if code and not any(Path(p, MODULE_FILE).is_file() for p in getattr(code, "__path__", ())):
        rival = getattr(code, "__file__", None) or "Python"
        cause = f"The name of the module {module.name} is taken by {rival}."
        declarations.problems.error(origin, cause, f"Rename the module, as in acme_{module.name}.")


def _check_area_declarations(wiring: Wiring, problems: Problems) -> None:
    for setting in wiring.merged["areas"].history:
        if setting.source.area:
            cause = "An area cannot be declared from within an area."
            problems.error(setting.origin, cause, "Move this to the global di.toml.")
