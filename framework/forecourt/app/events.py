"""The events of start-up, and the step that connects every event's observers."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from forecourt.app.setup import Setup
from forecourt.config.declarations import Declarations
from forecourt.config.entries import read_entries
from forecourt.config.merge import spell
from forecourt.config.problems import Problems
from forecourt.config.references import Given
from forecourt.config.values import Config
from forecourt.di.catalog import Catalog
from forecourt.di.manager import ObjectManager
from forecourt.di.methods import misfit
from forecourt.di.signatures import EMPTY
from forecourt.di.startup import Startup
from forecourt.events.dispatcher import Event
from forecourt.events.observers import EventsFile, connect_observers, method_for, read_observers
from forecourt.http.events import (
    DispatchAfter,
    DispatchBefore,
    ExceptionRaised,
    PageMatched,
    RouteBefore,
    SendResponseBefore,
)


@dataclass
class PipelineInit(Event):
    """Before an area's wiring is frozen. What is declared on `setup` is for that area."""

    name = "pipeline_init"
    area: str
    setup: Setup


@dataclass
class PipelineReady(Event):
    """An area's pipeline is composed. `middleware` has the names, the outermost first."""

    name = "pipeline_ready"
    area: str
    object_manager: ObjectManager
    middleware: tuple[str, ...]


class ConnectObservers:
    """The start-up step that reads events.toml."""

    def run(self, startup: Startup) -> None:
        of_requests = (RouteBefore, PageMatched, DispatchBefore, DispatchAfter, SendResponseBefore)
        typed = (PipelineInit, PipelineReady, ExceptionRaised, *of_requests)
        connect_observers(startup, typed, skip=PipelineInit.name)


def announce_init(declarations: Declarations, catalog: Catalog, area: str) -> None:
    """Run the observers of `pipeline_init`. There is no object manager yet to build them."""
    merged, problems = declarations.merged("events.toml", EventsFile, area), declarations.problems
    entries = functools.partial(read_entries, references=declarations.references, problems=problems)
    event = PipelineInit(area, Setup(declarations, catalog, area))
    # The step that connects the observers reports what is wrong with the lists themselves.
    for entry in read_observers(merged, entries, _class_of, Problems()).get(event.name, ()):
        is_given, cls = isinstance(entry.target, Given), _class_of(entry.target)
        method = method_for(cls, event.name)
        parameters = () if is_given or cls is None else catalog.parameters(cls)
        wanted = [p for p in parameters if p.default is EMPTY and not p.is_variadic]
        if not cls or not hasattr(cls, method) or any(p.annotation is not Config for p in wanted):
            problems.error(
                entry.origin,
                f"{spell(entry.target)} cannot observe `pipeline_init`, "
                "which comes before the wiring.",
                "Use a class with `execute`, whose constructor takes nothing but Config.",
            )
        elif found := misfit(cls, method, ("event",)):
            problems.error(entry.origin, *found)
        else:
            config = {p.name: catalog.config for p in parameters if p.annotation is Config}
            getattr(entry.target.value if is_given else cls(**config), method)(event)
    event.setup._is_open = False


def _class_of(target: object) -> type | None:
    if isinstance(target, Given):
        return type(target.value)
    return target if isinstance(target, type) else None
