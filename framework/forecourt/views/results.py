"""Results that render templates."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Self

from forecourt.di.manager import ObjectManager
from forecourt.http.request import Request
from forecourt.http.response import Response
from forecourt.http.results import HeaderValues, Result
from forecourt.http.routing.routers import Routes
from forecourt.views.head import Head
from forecourt.views.page import Document, Documents
from forecourt.views.templates import Templates

HTML = "text/html; charset=utf-8"


class Template(Result):
    """One template, as HTML. `wrap=False` keeps a fragment out of `view.layout`."""

    def __init__(
        self,
        name: str,
        context: Mapping[str, Any] | None = None,
        *,
        wrap: bool = True,
        status: int = 200,
        headers: HeaderValues = None,
    ) -> None:
        super().__init__(status=status, headers=headers)
        self.name = name
        self.context = dict(context or {})
        self.wrap = wrap

    def render(self, request: Request, objects: ObjectManager) -> Response:
        html = objects.get(Templates).render(self.name, self.context, wrap=self.wrap)
        return self.respond(html, HTML)


class Layout(Result):
    """The blocks that the layout files declare, each given `context`, with no page shell.

    The handles are "default", then `handle` or else the action's own, then `handles`.
    """

    def __init__(
        self,
        context: Mapping[str, Any] | None = None,
        *,
        handle: str | None = None,
        handles: Iterable[str] = (),
        status: int = 200,
        headers: HeaderValues = None,
    ) -> None:
        super().__init__(status=status, headers=headers)
        self.context = dict(context or {})
        self.handle = handle
        self.handles = [handles] if isinstance(handles, str) else list(handles)

    def add_handle(self, *handles: str) -> Self:
        """Merge these layout files as well, after the others."""
        self.handles += handles
        return self

    def render(self, request: Request, objects: ObjectManager) -> Response:
        return self.respond(self._open(request, objects).container(), HTML)

    def _open(self, request: Request, objects: ObjectManager) -> Document:
        handle = self.handle or objects.get(Routes).handles.get(request.action, "")
        return objects.get(Documents).open(self.context, (handle, *self.handles))


class Page(Layout):
    """A Layout in the page shell: a whole document, with its title, meta tags and assets."""

    def __init__(
        self,
        context: Mapping[str, Any] | None = None,
        *,
        title: str | None = None,
        handle: str | None = None,
        handles: Iterable[str] = (),
        status: int = 200,
        headers: HeaderValues = None,
    ) -> None:
        super().__init__(context, handle=handle, handles=handles, status=status, headers=headers)
        self.title = title

    def render(self, request: Request, objects: ObjectManager) -> Response:
        if self.title:
            objects.get(Head).set_title(self.title)
        return self.respond(self._open(request, objects).whole(), HTML)
