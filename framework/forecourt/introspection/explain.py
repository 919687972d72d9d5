"""Follows a request as far as its action, and runs no middleware, observer or action."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from werkzeug.exceptions import HTTPException, NotFound

from forecourt.config.entries import Entry
from forecourt.config.merge import spell
from forecourt.config.problems import Origin
from forecourt.di.manager import ObjectManager
from forecourt.events.observers import Observers
from forecourt.http.access import ANONYMOUS
from forecourt.http.origin import SAFE_METHODS, check_origin
from forecourt.http.pipeline import FrontController
from forecourt.http.request import Request
from forecourt.http.routing.actions import Match, NoRoute
from forecourt.http.routing.loop import RouterLoop
from forecourt.http.routing.prepared import PreparedActions
from forecourt.http.routing.routers import Routes
from forecourt.http.routing.table import RouteTable
from forecourt.introspection.declared import Data, disabled_entries, origin_data
from forecourt.introspection.objects import Objects

_LOOP_EVENTS = ("route_before", "page_matched", "dispatch_before", "dispatch_after")
_LAST_EVENTS = ("send_response_before", "exception")
_STARTUP_EVENTS = ("pipeline_init", "pipeline_ready")


class _OnlyLooking(Exception):
    """Ends a scope so that it rolls back."""


@contextlib.contextmanager
def looking(manager: ObjectManager, request: Request | None = None) -> Iterator[None]:
    """Open a scope that commits nothing."""
    with contextlib.suppress(_OnlyLooking), manager.scope(request=request):
        yield
        raise _OnlyLooking


class Explanation:
    """One request's way through one area."""

    def __init__(self, objects: Objects, request: Request) -> None:
        self._objects = objects
        self._manager = objects.manager
        self._request = request
        self._notes: list[str] = []
        self._is_answered = False

    def data(self) -> Data:
        objects, lists = self._objects, self._objects.wiring.merged["lists"]
        controller = objects.node(FrontController)
        classes = [controller.cls, *(need.node.cls for _, need in controller.needs())]
        has_loop = any(cls is not None and issubclass(cls, RouterLoop) for cls in classes)
        with looking(self._manager, self._request):
            steps = []
            for entry in objects.listed("explainers"):
                steps += [] if self._is_answered else self._steps(entry)
            routers, action = self._route() if has_loop else ([], None)
        observers = self._observers(has_loop)
        if "route_before" in observers:
            self._notes.append("Observers of route_before were not run, and may change the path.")
        return {
            "path": self._request.path,
            "front_controller": objects.summary(FrontController),
            "middleware": [objects.entry(entry) for entry in objects.listed("middleware")],
            "steps": steps,
            "routers": routers,
            "action": action,
            "observers": observers,
            "disabled": disabled_entries(lists["middleware"], "middleware")
            + (disabled_entries(lists["routers"], "router") if has_loop else []),
            "notes": self._notes,
        }

    def _steps(self, entry: Entry) -> list[Data]:
        try:
            steps = list(self._manager.get(entry.target).explain(self._request))
        except Exception as error:
            steps = [{"name": entry.name, "outcome": self._failure(error), "final": True}]
        self._is_answered |= any(step.get("final") for step in steps)
        return [self._step(step, entry) for step in steps]

    def _step(self, step: Data, entry: Entry) -> Data:
        objects, own = self._objects, ("class", "origin")
        found: Data = {"name": entry.name, "outcome": "", "final": False, "class": None}
        found |= {"preferences": [], "plugins": [], "uses": []}
        found |= objects.masker.value({key: step[key] for key in step if key not in own})
        origin = step.get("origin")
        if (key := step.get("class")) is not None:
            if isinstance(key, str) and ":" in key:
                key = objects.wiring.references.require(key)
            built = objects.summary(key, method=step.get("method"))
            found |= {name: built[name] for name in ("class", "preferences", "plugins")}
            found["uses"] = objects.customised_under(key) if "method" in step else []
            listed = (each for entries in objects.wiring.lists.values() for each in entries)
            origin = origin or next((each.origin for each in listed if each.target == key), None)
        return found | {"origin": origin_data(origin or entry.origin)}

    def _route(self) -> tuple[list[Data], Data | None]:
        routers, action = [], None
        for entry in self._objects.listed("routers"):
            found: Data = self._objects.entry(entry)
            found |= {"answer": "not asked", "detail": "", "steps": []}
            routers.append(found)
            if self._is_answered:
                continue
            if hasattr(self._objects.node(entry.target).cls, "explain"):
                found["steps"] = self._steps(entry)
            try:
                match = self._manager.get(entry.target).match(self._request)
                action = None if match is None else self._action(match, entry.origin)
            except Exception as error:
                found |= {"answer": "raised", "detail": self._failure(error)}
                found["steps"] = [s for s in found["steps"] if s["outcome"] != found["detail"]]
                action = self._action(Match(NoRoute), None) if isinstance(error, NotFound) else None
            else:
                found["answer"] = "matched" if action else "declined"
                found["detail"] = action["asked"] if action else ""
            self._is_answered = found["answer"] != "declined"
        if not self._is_answered:
            action = self._action(Match(NoRoute), None)
        return routers, action

    def _action(self, match: Match, router: Origin | None) -> Data:
        objects, request, key = self._objects, self._request, match.action
        prepared = self._manager.get(PreparedActions)[key]
        origin = self._origin_of(key) or router
        if isinstance(key, (type, str)):
            found = objects.summary(key, origin) | {"uses": objects.customised_under(key)}
        else:
            found = {"asked": spell(key), "class": spell(key), "origin": origin_data(origin)}
            found |= {"preferences": [], "plugins": [], "uses": []}
        if key is NoRoute:
            self._notes.append("Nothing else answers this URL, so the no-route action does.")
        elif prepared.methods is not None and request.method not in prepared.methods:
            self._notes.append(f"The action does not take {request.method}: the answer is 405.")
        elif request.method not in SAFE_METHODS and not prepared.csrf_exempt:
            self._note_refusal(lambda: check_origin(request))
        if prepared.access not in (None, ANONYMOUS) and not objects.listed("authenticators"):
            self._notes.append("This area has no authenticator, so every caller is denied.")
        return found | {
            "params": objects.masker.value(match.params),
            "methods": None if prepared.methods is None else sorted(prepared.methods),
            "access": prepared.access,
            "csrf_exempt": prepared.csrf_exempt,
        }

    def _origin_of(self, action: Any) -> Origin | None:
        routes = self._manager.get(Routes)
        found = [route for route in routes.named + routes.standard if route.action is action]
        table = RouteTable({route.path: route for route in found}).match(self._request.path)
        return table[0].origin if table else next((route.origin for route in found), None)

    def _note_refusal(self, check: Callable[[], None]) -> None:
        try:
            check()
        except HTTPException as error:
            self._notes.append(f"The action is not reached: {self._failure(error)}")

    def _observers(self, has_loop: bool) -> dict[str, list[Data]]:
        by_event = self._manager.get(Observers).by_event
        never = _STARTUP_EVENTS + (() if has_loop else _LOOP_EVENTS)
        return {
            event: [self._objects.entry(entry) for entry in by_event[event]]
            for event in dict.fromkeys([*_LOOP_EVENTS, *_LAST_EVENTS, *sorted(by_event)])
            if by_event.get(event) and event not in never
        }

    def _failure(self, error: Exception) -> str:
        if isinstance(error, HTTPException):
            text = f"{error.code} {error.name}. {error.description or ''}"
        else:
            text = f"{type(error).__name__}: {error}".splitlines()[0]
        return self._objects.masker.text(" ".join(text.split()))
