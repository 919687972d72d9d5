"""The action that renders a file page."""

from __future__ import annotations

import copy
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import werkzeug

from forecourt import Action, Events, ObjectManager, PageMatched, Request, Result, Template
from forecourt_pages.folders import PageFile
from forecourt_pages.signature import PageFunction


@dataclass(frozen=True)
class FilePage:
    """A page that is ready to answer. `action` carries its `methods` and `access`."""

    source: PageFile
    action: type[ShowPage]
    data: Mapping[str, Any]
    function: PageFunction | None

    def fit(self, segments: Sequence[str]) -> list[Any] | None:
        if self.function is None:
            return None if segments else []
        return self.function.fit(segments)


@dataclass(frozen=True, repr=False)
class Visit:
    """A page with the values for its function."""

    page: FilePage
    values: Sequence[Any]

    def __repr__(self) -> str:
        return " ".join([self.page.source.template, *map(repr, self.values)])


@dataclass
class ShowPage(Action):
    objects: ObjectManager
    events: Events

    def execute(self, request: Request, page: Visit) -> Result | werkzeug.Response:
        found, values = page.page, page.values
        template = self.events.dispatch(PageMatched(request, found.source.template)).template
        # A template can change what it is given, and the next request must not see that.
        context = {name: _copied(value) for name, value in found.data.items()}
        answer = found.function(values, self.objects.get) if found.function else None
        if isinstance(answer, (Result, werkzeug.Response)):
            return answer
        if answer is not None and not isinstance(answer, Mapping):
            cause = f"`page` in {found.source.code} returned a {type(answer).__qualname__}."
            raise TypeError(f"{cause} Return a dict for the template, a Result or a Response.")
        return Template(template, {**context, **(answer or {})})


def _copied(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_copied, value))
    if isinstance(value, dict):
        copied = copy.copy(value)  # A defaultdict stays one, and grows when it is merely read.
        for key, child in value.items():
            copied[key] = _copied(child)
        return copied
    return copy.copy(value) if isinstance(value, (list, set, deque)) else value
