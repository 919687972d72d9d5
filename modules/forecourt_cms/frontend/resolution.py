"""One request's runs of `[lists.page_steps]`."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any

from forecourt import Lazy, Listed, SiteContext
from forecourt_site import FrontendKernel, FrontendState, Outcome, Step


class Resolution:
    """A request may need several: after a forward, and for the error page."""

    outcome: Outcome = None

    def __init__(
        self,
        kernel: FrontendKernel,
        steps: Annotated[Mapping[str, Lazy[Step]], Listed("page_steps")],
        state: FrontendState,
        site: SiteContext,
    ) -> None:
        self._kernel = kernel
        self._steps = steps
        self._state = state
        self._site = site
        self._start, self._theme = dict(vars(state)), site.theme

    def run(self, status: int = 200, trail: list[dict[str, Any]] | None = None) -> Outcome:
        state = self._state
        if state.context is not None:
            self._site.theme = self._theme
        vars(state).clear()
        vars(state).update(self._start)
        state.status = status
        state.path = unicodedata.normalize("NFC", state.request.path.rstrip("/")) or "/"
        self.outcome = self._kernel.run(self._steps, state, trail)
        return self.outcome
