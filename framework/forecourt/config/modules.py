"""Finds the enabled modules and puts them in dependency order."""

from __future__ import annotations

import graphlib
import heapq
import importlib.util
import itertools
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from forecourt.config.formats import ModuleFile
from forecourt.config.merge import Merged, Source
from forecourt.config.problems import Origin, Problems, suggest
from forecourt.config.reader import Reader

MODULE_FILE = "etc/module.toml"


@dataclass(frozen=True)
class Module:
    """An enabled module. `follows` names every module that is ordered before it by a rule."""

    name: str
    path: Path
    depends: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    secrets: tuple[str, ...] = ()
    events: tuple[str, ...] = ()
    strict_config: bool = False
    follows: frozenset[str] = field(default=frozenset(), repr=False)


def find_installed(name: str) -> Path | None:
    """Return the folder of the importable module `name`, without importing it."""
    try:
        spec = importlib.util.find_spec(name) if name.isidentifier() else None
    except ValueError:  # `__main__`, and others that were not imported from a file
        return None
    for folder in (spec and spec.submodule_search_locations) or ():
        if Path(folder, MODULE_FILE).is_file():
            return Path(folder)
    return None


def load_modules(switches: Merged, reader: Reader, problems: Problems) -> tuple[Module, ...]:
    """Return the modules that `switches` (the `[modules]` table) and `depends` enable, in order."""
    local = _local_folders(reader, problems)
    wanted: dict[str, Origin | None] = dict.fromkeys(local)
    for name, switch in switches.items():
        if not isinstance(switch.value, bool):
            cause = f"A module is switched with true or false, not {switch.value!r}."
            fix = f"Write {name} = true, without quotes."
            if name not in local and not find_installed(name):
                fix = f"If `{name}` is no module, move the line above [modules], or to its table."
            problems.error(switch.origin, cause, fix)
        elif switch.value:
            wanted[name] = switch.origin
        else:
            wanted.pop(name, None)
            if name not in local and not find_installed(name):
                cause = f"The module {name} is switched off, but there is no such module."
                problems.warn(switch.origin, cause, suggest(name, local, "Remove the line."))

    modules: dict[str, Module] = {}
    queue = sorted(wanted.items())
    for name, origin in queue:
        if name in modules:
            continue
        path = local.get(name) or find_installed(name)
        if path is None:
            _report_missing(name, origin, local, problems)
            continue
        modules[name] = module = _read(name, path, reader)
        here = Origin(reader.label(path / MODULE_FILE), "depends")
        for needed in module.depends:
            if switches.get(needed) is False:
                problems.error(
                    here,
                    f"The module {name} depends on {needed}, which is switched off.",
                    f"Switch {needed} on, or switch {name} off as well.",
                    [str(switches[needed].origin)],
                )
            else:
                queue.append((needed, here))
    return _in_order(modules, reader, problems)


def _local_folders(reader: Reader, problems: Problems) -> dict[str, Path]:
    found = {}
    for folder in sorted((reader.root / "modules").glob("[!._]*/")):
        origin = Origin(reader.label(folder))
        if not (folder / MODULE_FILE).is_file():
            if any((folder / part).is_dir() for part in ("etc", "controllers")):
                cause = f"{folder.name} looks like a module, but has no {MODULE_FILE}."
                problems.warn(origin, cause, "Create that file; it may be empty.")
        elif folder.name.isidentifier():
            found[folder.name] = folder
        else:
            cause = f"A module is a Python package, and `{folder.name}` cannot be imported."
            problems.error(origin, cause, "Rename the folder: letters, digits and underscores.")
    return found


def _read(name: str, path: Path, reader: Reader) -> Module:
    file = path / MODULE_FILE
    data = reader.read(file, ModuleFile, Source(reader.label(file), name))
    lists = {key: tuple(data.get(key, ())) for key in ("depends", "after", "secrets", "events")}
    return Module(
        name, path, strict_config=data.get("strict_config", False), follows=frozenset(), **lists
    )


def _report_missing(
    name: str, origin: Origin | None, local: Mapping[str, Path], problems: Problems
) -> None:
    installed = (Path(entry).glob(f"*/{MODULE_FILE}") for entry in sys.path)
    known = [*local, *(file.parts[-3] for files in installed for file in files)]
    problems.error(
        origin,
        f"There is no module {name}: no package of that name has an {MODULE_FILE}.",
        suggest(name, known, "Install it, or put it in the project's modules/ folder."),
    )


def _in_order(modules: dict[str, Module], reader: Reader, problems: Problems) -> tuple[Module, ...]:
    needs = {
        name: sorted({*module.depends, *module.after} & modules.keys())
        for name, module in sorted(modules.items())
    }
    sorter = graphlib.TopologicalSorter(needs)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        origins = [
            Origin(
                reader.label(modules[name].path / MODULE_FILE),
                "depends" if needed in modules[name].depends else "after",
            )
            for name, needed in itertools.pairwise(cycle)
        ]
        problems.error(
            origins[0],
            f"Modules form a cycle: {' -> '.join(cycle)}.",
            "Remove one of these, or move what they share into a module of its own.",
            map(str, origins),
        )
    ordered: dict[str, Module] = {}
    ready = sorted(sorter.get_ready())
    while ready:
        name = heapq.heappop(ready)
        follows = frozenset(needs[name]).union(*(ordered[first].follows for first in needs[name]))
        ordered[name] = replace(modules[name], follows=follows)
        sorter.done(name)
        for freed in sorter.get_ready():
            heapq.heappush(ready, freed)
    # Modules in a cycle are still checked, so that the report is complete.
    stuck = [replace(modules[n], follows=frozenset(modules)) for n in needs if n not in ordered]
    return (*ordered.values(), *stuck)
