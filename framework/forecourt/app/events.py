"""The events of start-up, and the step that connects every event's observers."""

from __future__ import annotations

from dataclasses import dataclass

from forecourt.app.setup import Setup
from forecourt.config.declarations import Declarations
from forecourt.config.entries import read_entries
from forecourt.config.merge import spell
from forecourt.config.references import Given
from forecourt.config.values import Config
from forecourt.di.catalog import Catalog
from forecourt.di.manager import ObjectManager
from forecourt.di.signatures import EMPTY
from forecourt.di.startup import Startup
from forecourt.events.dispatcher import Event
from forecourt.events.observers import SUBSCRIBERS, EventsFile, connect_observers, method_for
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
    entries = read_entries(merged[PipelineInit.name], declarations.references, problems)
    subscribers = read_entries(merged[SUBSCRIBERS], declarations.references, problems)
    entries += [entry for entry in subscribers if hasattr(entry.target, "on_pipeline_init")]
    event = PipelineInit(area, Setup(declarations, catalog, area))
    for entry in entries:
        is_given = isinstance(entry.target, Given)
        cls = type(entry.target.value) if is_given else entry.target
        method = method_for(cls, event.name)
        parameters = () if is_given or isinstance(cls, str) else catalog.parameters(cls)
        wanted = [p for p in parameters if p.default is EMPTY and not p.is_variadic]
        if not hasattr(cls, method) or any(p.annotation is not Config for p in wanted):
            problems.error(
                entry.origin,
                f"{spell(cls)} cannot observe `pipeline_init`, which comes before the wiring.",
                "Use a class with `execute`, whose constructor takes nothing but Config.",
            )
            continue
        config = {p.name: catalog.config for p in parameters if p.annotation is Config}
        getattr(entry.target.value if is_given else cls(**config), method)(event)
    event.setup._is_open = False
