"""The router loop: the front controller of every area that has not chosen another."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Annotated, Any

import werkzeug
from werkzeug.exceptions import MethodNotAllowed, NotFound

from forecourt.config.merge import spell
from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Lazy, Listed
from forecourt.events.dispatcher import Events
from forecourt.http.access import ANONYMOUS, Access
from forecourt.http.events import DispatchAfter, DispatchBefore, RouteBefore
from forecourt.http.origin import SAFE_METHODS, check_origin
from forecourt.http.pipeline import not_an_answer
from forecourt.http.request import Request
from forecourt.http.results import Forward, Result
from forecourt.http.routing.actions import Match, NoRoute, Router
from forecourt.http.routing.prepared import PreparedAction, PreparedActions
from forecourt.http.translators import Translators

MAX_PASSES = 100
_ANSWERS = (Result, werkzeug.Response)


class RouterLoop:
    """Asks the routers in order, runs the action that one matches, and follows forwards."""

    def __init__(
        self,
        routers: Annotated[Sequence[Lazy[Router]], Listed("routers")],
        actions: PreparedActions,
        events: Events,
        access: Lazy[Access],
        objects: ObjectManager,
        translators: Translators,
    ) -> None:
        self._routers = routers
        self._actions = actions
        self._events = events
        self._access = access
        self._translators = translators
        self._scope: Any = objects._current.get
        self._announces_routing = events.is_observed(RouteBefore.name)
        self._announces_actions = any(
            events.is_observed(event.name) for event in (DispatchBefore, DispatchAfter)
        )

    def dispatch(self, request: Request) -> Result | werkzeug.Response:
        """Return the answer of the last action reached."""
        if self._announces_routing:
            self._events.dispatch(RouteBefore(request))
        forward: Forward | None = None
        lost: NotFound | None = None
        asked_no_route = False
        trail: tuple[str, ...] = ()
        while len(trail) < MAX_PASSES:
            match = None
            try:
                match = self._follow(request, forward) if forward else self._match(request)
                if match.action is NoRoute:
                    if asked_no_route:
                        raise NotFound
                    asked_no_route = True
                answer = self._run(self._actions[match.action], match, request)
            except Exception as error:
                if self._translators.has_a_say(error):
                    with contextlib.suppress(Exception):  # The pipeline tries again, and reports.
                        self._scope().rollback(error)
                missing = self._translators.outcome(request, error)
                if not isinstance(missing, NotFound):
                    raise
                # Whatever the no-route action leads to, it is not asked a second time.
                if asked_no_route:
                    raise lost or missing from None
                self._scope().rollback(error)
                lost, answer = missing, Forward(NoRoute)
            if not isinstance(answer, Forward):
                return answer
            trail += (f"{request.path}: {spell(match.action) if match else 'no match'}",)
            forward = answer
        raise RuntimeError(
            f"The router loop gave up after {MAX_PASSES} passes: the forwards go round. "
            "The trail starts:\n" + "\n".join(f"  -> {step}" for step in trail[:12])
        )

    def _match(self, request: Request) -> Match:
        for router in self._routers:
            match = router().match(request)
            if match is None:
                continue
            if not isinstance(match, Match):
                raise TypeError(
                    f"The router {spell(type(router()))} returned {spell(match)[:100]}. "
                    "Return Match(action), or None to let the next router try."
                )
            return match
        return Match(NoRoute)

    def _follow(self, request: Request, forward: Forward) -> Match:
        if forward.method:
            request.method = forward.method.upper()
        if not isinstance(forward.target, str):
            return Match(forward.target, forward.params)
        request.path = "/" + forward.target.lstrip("/")
        match = self._match(request)
        return Match(match.action, {**match.params, **(forward.params or {})})

    def _run(
        self, prepared: PreparedAction, match: Match, request: Request
    ) -> Result | werkzeug.Response:
        request.action = match.action
        if prepared.methods is not None:
            if request.method not in prepared.methods:
                raise MethodNotAllowed(sorted(prepared.methods))
            if request.method not in SAFE_METHODS and not prepared.csrf_exempt:
                check_origin(request)
            if prepared.access is not None and prepared.access != ANONYMOUS:
                self._access().require(prepared.access)

        action = prepared.build(self._scope())
        answer: Any = None
        if self._announces_actions:
            answer = self._events.dispatch(DispatchBefore(request, action)).result
        if answer is None and prepared.fillers:
            arguments = {}
            for key, fill in prepared.fillers:
                arguments[key] = fill(request, match.params)
            answer = action.execute(**arguments)
        elif answer is None:
            answer = action.execute()
        if self._announces_actions:
            answer = self._events.dispatch(DispatchAfter(request, action, answer)).result
        if not isinstance(answer, _ANSWERS):
            raise not_an_answer(f"The action {prepared.name}", answer)
        return answer
