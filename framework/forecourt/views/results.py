"""Results that render templates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from forecourt.di.manager import ObjectManager
from forecourt.http.request import Request
from forecourt.http.response import Response
from forecourt.http.results import HeaderValues, Result
from forecourt.views.templates import Templates


class Template(Result):
    """One template, as HTML."""

    def __init__(
        self,
        name: str,
        context: Mapping[str, Any] | None = None,
        *,
        status: int = 200,
        headers: HeaderValues = None,
    ) -> None:
        super().__init__(status=status, headers=headers)
        self.name = name
        self.context = dict(context or {})

    def render(self, request: Request, objects: ObjectManager) -> Response:
        html = objects.get(Templates).render(self.name, self.context)
        return self.respond(html, "text/html; charset=utf-8")
