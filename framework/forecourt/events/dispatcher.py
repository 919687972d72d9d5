"""Dispatches an area's events through blinker signals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, MutableSet
from typing import Any, ClassVar, TypeVar, overload

import blinker

E = TypeVar("E", bound="Event")


class Event:
    """What an observer is given. Subclass it, with a `name`, for a typed event."""

    name: str
    needs_request: ClassVar[bool] = False


class NamedEvent(Event):
    """An event that was dispatched by name. Its keyword arguments are its attributes."""

    def __init__(self, name: str, data: dict[str, Any]) -> None:
        self.name = name
        vars(self).update(data)

    def __getattr__(self, attribute: str) -> Any:
        raise AttributeError(f"The event has no `{attribute}`. It has: {', '.join(vars(self))}.")


class Events:
    """Dispatches events to the observers of the current area, in their declared order."""

    def __init__(self, signals: Signals) -> None:
        self._signals = signals

    @overload
    def dispatch(self, event: str, /, **data: Any) -> NamedEvent: ...
    @overload
    def dispatch(self, event: E, /) -> E: ...
    def dispatch(self, event: str | Event, /, **data: Any) -> Event:
        """Call each observer with the event, and return it. An observer's exception passes on."""
        sent: Event
        if isinstance(event, str):
            name, sent = event, NamedEvent(event, data)
        elif data:
            raise TypeError(f"Set {', '.join(data)} on the event itself, or dispatch it by name.")
        else:
            name, sent = event.name, event
        signal = self._signals.current().get(name)
        if signal is not None:
            signal.send(sent)
        return sent

    def is_observed(self, name: str) -> bool:
        """Say whether anything observes `name`, to save making an event that nobody reads."""
        return name in self._signals.current()


class Signals:
    """One area's namespace of signals. It is filled at start-up, and then only read."""

    def __init__(self) -> None:
        self.namespace = blinker.Namespace()
        self.current: Callable[[], blinker.Namespace] = lambda: self.namespace

    def connect(self, name: str, receiver: Callable[[Any], None]) -> None:
        if name not in self.namespace:
            self.namespace[name] = _OrderedSignal(name)
        self.namespace[name].connect(receiver, weak=False)


class _OrderedSet(MutableSet[Any]):
    def __init__(self, members: Iterable[Any] = ()) -> None:
        self._members = dict.fromkeys(members)

    def __contains__(self, member: object) -> bool:
        return member in self._members

    def __iter__(self) -> Iterator[Any]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def add(self, value: Any) -> None:
        self._members[value] = None

    def discard(self, value: Any) -> None:
        self._members.pop(value, None)

    def copy(self) -> list[Any]:
        return list(self._members)


class _OrderedSignal(blinker.NamedSignal):
    # blinker keeps receivers in a set, whose order differs from one process to the next.
    set_class = _OrderedSet  # type: ignore[assignment]
