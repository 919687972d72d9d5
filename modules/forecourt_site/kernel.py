"""Runs a list of steps over a request's FrontendState."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

from werkzeug.exceptions import HTTPException

from forecourt import Config, Lazy, Redirect
from forecourt_site.records import Domain, Site
from forecourt_site.state import FrontendContext, FrontendState

Outcome: TypeAlias = Redirect | HTTPException | FrontendContext | None


class Step(Protocol):
    """An entry of `[lists.site_steps]` or `[lists.page_steps]`."""

    def run(self, state: FrontendState) -> Redirect | HTTPException | None:
        """Return None to go on, or end the run with a Redirect or an error (raised or not)."""


class FrontendKernel:
    """Runs both lists of steps. Replace it with a preference."""

    def __init__(self, config: Config, log: logging.Logger) -> None:
        self._log = log if config["site.debug_log"] else None

    def run(
        self,
        steps: Mapping[str, Lazy[Step]],
        state: FrontendState,
        trail: list[dict[str, Any]] | None = None,
    ) -> Outcome:
        """Return what ended the run, else the context, if a step has built one.

        Each step's decision is added to `trail`, in the form that `forecourt explain` shows.
        """
        if trail is not None or self._log is not None:
            return self._run_aloud(steps, state, trail)
        try:
            for step in steps.values():
                ending = step().run(state)
                if ending is not None:
                    return _checked(ending, step())
        except HTTPException as error:
            return error
        return state.context

    def _run_aloud(
        self,
        steps: Mapping[str, Lazy[Step]],
        state: FrontendState,
        trail: list[dict[str, Any]] | None,
    ) -> Outcome:
        for name, lookup in steps.items():
            step, before = lookup(), dict(vars(state))
            try:
                ending = step.run(state)
            except HTTPException as error:
                ending = error
            decision = _decision(before, state, ending and _checked(ending, step))
            if trail is not None:
                entry = {"name": name, "outcome": decision, "class": type(step)}
                trail.append(entry | {"final": ending is not None})
            elif self._log is not None:
                self._log.info("%a %s: %s", state.request.original_path[:500], name, decision)
            if ending is not None:
                return ending
        return state.context


def _checked(ending: Any, step: Step) -> Redirect | HTTPException:
    if not isinstance(ending, (Redirect, HTTPException)):
        raise TypeError(
            f"The step {type(step).__qualname__} returned a {type(ending).__qualname__}. "
            "Return None to go on, or a Redirect or an HTTP exception to end the run."
        )
    return ending


def _decision(before: dict[str, Any], state: FrontendState, ending: Outcome) -> str:
    if isinstance(ending, Redirect):
        # The query is left out, as it may hold secrets.
        return f"redirect {ending.status} to {ending.url.partition('?')[0][:500]!r}"
    if isinstance(ending, HTTPException):
        return f"{ending.code} {ending.name}"
    changes = [
        f"{name} {_brief(value)}".rstrip()
        for name, value in vars(state).items()
        if value != before.get(name, getattr(FrontendState, name, None))
    ]
    return ", ".join(changes) or "goes on"


def _brief(value: Any) -> str:
    if isinstance(value, FrontendContext):
        return ""
    if isinstance(value, Site):
        return repr(value.code)
    if isinstance(value, Domain):
        return repr(value.url)
    shown = getattr(value, "key", getattr(value, "number", value))
    return repr(dict(shown) if isinstance(shown, Mapping) else shown)[:500]
