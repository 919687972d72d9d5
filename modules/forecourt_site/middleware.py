"""Runs `[lists.site_steps]` before any router, so that a language prefix works for them all."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

import werkzeug
from werkzeug.exceptions import HTTPException

from forecourt import Handler, Lazy, Listed, Redirect, Request
from forecourt_site.context import RESOLVED, StoredSiteContext
from forecourt_site.kernel import FrontendKernel, Step
from forecourt_site.state import FrontendState


class SiteMiddleware:
    def __init__(
        self,
        kernel: FrontendKernel,
        steps: Annotated[Mapping[str, Lazy[Step]], Listed("site_steps")],
        state: Lazy[FrontendState],
    ) -> None:
        self._kernel = kernel
        self._steps = steps
        self._state = state

    def process(self, request: Request, handler: Handler) -> Redirect | werkzeug.Response:
        state = self._state()
        outcome = self._kernel.run(self._steps, state)
        if outcome is not None:
            if isinstance(outcome, HTTPException):
                raise outcome
            if isinstance(outcome, Redirect):
                return outcome
        _apply(state, request)
        return handler(request)

    def explain(self, request: Request) -> list[dict[str, Any]]:
        trail: list[dict[str, Any]] = []
        self._state().is_explained = True
        self._kernel.run(self._steps, self._state(), trail)
        _apply(self._state(), request)
        return trail


def _apply(state: FrontendState, request: Request) -> None:
    request.path = state.path
    if state.site is not None:
        # Most requests never need a SiteContext, so one is told only if it exists already.
        waiting = request.environ.get(RESOLVED)
        request.environ[RESOLVED] = resolved = (state.site, state.domain, state.locale)
        if waiting is not None and isinstance(waiting, StoredSiteContext):
            waiting.enter(*resolved)
