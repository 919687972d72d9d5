"""Reads events.toml at start-up, and connects each observer to its signal."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import blinker

from forecourt.config.declarations import GLOBAL
from forecourt.config.entries import Entry, arrange
from forecourt.config.formats import EntryFormat
from forecourt.config.merge import Merged
from forecourt.config.problems import Problems, nearest
from forecourt.di.plan import Node
from forecourt.di.startup import Startup
from forecourt.events.dispatcher import Event, Signals

EventsFile = dict[str, dict[str, EntryFormat]]
SUBSCRIBERS = "subscribers"


@dataclass(frozen=True)
class Observers:
    """The observers of each of an area's events, in the order in which they run."""

    by_event: Mapping[str, tuple[Entry, ...]]


def read_observers(
    merged: Merged,
    entries: Callable[[Merged], list[Entry]],
    class_of: Callable[[Any], type | None],
    problems: Problems,
) -> dict[str, tuple[Entry, ...]]:
    """Return the declared observers, with each subscriber under every `on_<event>` that it has."""
    found = {event: {e.name: e for e in entries(table)} for event, table in merged.items()}
    for name, entry in found.pop(SUBSCRIBERS, {}).items():
        cls = class_of(entry.target)
        events = [m[3:] for m in dir(cls) if m.startswith("on_") and callable(getattr(cls, m))]
        if cls and not events:
            cause = f"The subscriber `{name}` takes no event."
            problems.error(entry.origin, cause, "Name its methods on_<event>.")
        for event in events:
            rival = found.setdefault(event, {}).setdefault(name, entry)
            if rival.target != entry.target:
                cause = f"An observer of `{event}` and a subscriber are both called `{name}`."
                places = [str(rival.origin), str(entry.origin)]
                problems.error(entry.origin, cause, "Rename one of them.", places)
    ordered = {}
    for event, named in found.items():
        names = arrange({name: entry.declared for name, entry in named.items()}, problems)
        ordered[event] = tuple(named[name] for name in names)
    return ordered


def method_for(cls: type | None, event: str) -> str:
    """Return the name of the method that takes `event`."""
    return f"on_{event}" if hasattr(cls, f"on_{event}") else "execute"


def connect_observers(startup: Startup, typed: Collection[type[Event]], skip: str) -> None:
    """Provide the area's signals. `typed` are the core's events; `skip` is one that is past."""
    merged, problems = startup.merged("events.toml", EventsFile), startup._declarations.problems
    by_event = read_observers(merged, startup.entries, startup.implementation, problems)
    _warn_of_near_misses(startup, by_event, {event.name for event in typed})
    if not startup.area.serves_requests:
        never = {event.name for event in typed if event.needs_request}
        by_event = {name: entries for name, entries in by_event.items() if name not in never}
    signals = Signals()
    startup.provide(Signals, signals)
    startup.provide(Observers, Observers(by_event))
    if startup.area.name == GLOBAL:
        signals.current = _following_the_scope(startup, signals)

    def connect() -> None:
        for event, entries in by_event.items():
            for entry in entries if event != skip else ():
                method = method_for(startup.implementation(entry.target), event)
                startup._check_method(entry.target, method, entry.origin, ("event",))
                node = startup._graph.node(entry.target)
                if startup.area.name == GLOBAL and node.lacks - {"wiring"}:
                    continue  # The areas, where its dependencies may be declared, check it.
                startup._plan(entry.target, entry.origin)
                if not node.needs_request or startup.area.serves_requests:
                    signals.connect(event, _receiver(startup, entry, node, method))
                elif entry.declared["class"].history[-1].source.area:
                    startup._reporter.report_request(node, entry.origin)
                else:
                    cause = f"The observer `{entry.name}` of `{event}` needs the Request"
                    startup.problems.note(
                        entry.origin, f"{cause}: it is left out where there is none."
                    )

    startup._when_planned.append(connect)


def _receiver(startup: Startup, entry: Entry, node: Node, method: str) -> Callable[[Any], None]:
    get, current = startup._manager._getter(node, entry.target), startup._manager._current.get

    def receive(event: Any) -> None:
        if not node.needs_request or ((scope := current()) and scope.request is not None):
            getattr(get(), method)(event)

    return receive


def _following_the_scope(startup: Startup, own: Signals) -> Callable[[], blinker.Namespace]:
    """An object of the whole process dispatches to the area that it is called from."""
    current = startup._manager._current.get

    def namespace() -> blinker.Namespace:
        scope = current()
        signals: Signals = scope.manager.get(Signals) if scope else own
        return signals.namespace

    return namespace


def _meant(event: str, known: Collection[str]) -> str | None:
    """Return the known event that `event` misspells, cuts short or has the words of."""
    words = sorted(event.split("_"))
    alike = (
        name
        for name in sorted(known)
        if sorted(name.split("_")) == words or (len(words) > 1 and name.startswith(f"{event}_"))
    )
    return nearest(event, known, cutoff=0.8) or next(alike, None)


def _warn_of_near_misses(
    startup: Startup, by_event: Mapping[str, tuple[Entry, ...]], typed: set[str]
) -> None:
    known = typed.union(*(module.events for module in startup.project.modules))
    for event, entries in by_event.items():
        if entries and event not in known and (close := _meant(event, known)):
            startup._declarations.problems.warn(
                entries[0].origin,
                f"Nothing is known to dispatch the event `{event}`.",
                f"Did you mean `{close}`? If not, list it under `events` in a module.toml.",
            )
