"""The Http application: finds the area, opens a scope, and sends the area's response."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Protocol

from werkzeug.exceptions import BadRequest, HTTPException

from forecourt.app.bootstrap import Bootstrap
from forecourt.app.events import PipelineReady
from forecourt.app.guard import Guard
from forecourt.config.values import Config
from forecourt.di.areas import DEFAULT_AREA
from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Lazy, Listed
from forecourt.di.scope import Scope
from forecourt.events.dispatcher import Events
from forecourt.http.body import Limits
from forecourt.http.errors import ErrorReports
from forecourt.http.pipeline import Pipeline
from forecourt.http.request import Request
from forecourt.http.response import unpack
from forecourt.http.sending import ScopedBody
from forecourt.http.streams import too_large

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment


# werkzeug has the last word on any other, and takes half as long as a plain request to give it.
_USUAL_HOST = re.compile(r"[A-Za-z0-9.-]+(?::[1-5]?[1-9][0-9]{0,3})?").fullmatch


class AreaResolver(Protocol):
    """Decides from the request whether an area answers it. It is shared by all requests.

    If the area has a front name too, only requests under that name are offered.
    """

    def matches(self, request: Request) -> bool: ...


class _MalformedPath(BadRequest):
    """No mounted application is handed such a path."""


class Http:
    """The WSGI application that serves every area, and hands `[lists.mounts]` their paths."""

    stops_for_maintenance = True
    needs_install = True

    def __init__(
        self,
        bootstrap: Bootstrap,
        objects: ObjectManager,
        config: Config,
        guard: Guard,
        reports: ErrorReports,
        mounts: Annotated[Mapping[str, Lazy[Any]], Listed("mounts")],
    ) -> None:
        self._current = objects._current
        self._reports = reports
        self._limits = Limits(*(config[f"http.{name}"] for name in Limits._fields))
        self._mounts = {name: guard.checked(mount()) for name, mount in mounts.items()}
        self._by_front_name: dict[str, tuple[AreaResolver | None, Pipeline]] = {}
        self._by_resolver: list[tuple[AreaResolver, Pipeline]] = []
        for area in bootstrap.areas.values():
            if not area.serves_requests:
                continue
            manager = bootstrap.object_manager(area.name)
            pipeline = manager.get(Pipeline)
            resolver = objects.get(area.resolver) if area.resolver else None
            if area.front_name:
                self._by_front_name[area.front_name] = (resolver, pipeline)
            elif resolver:
                self._by_resolver.append((resolver, pipeline))
            if area.name == DEFAULT_AREA:
                self._default = pipeline
            manager.get(Events).dispatch(PipelineReady(area.name, manager, pipeline.middleware))

    def launch(
        self,
        environ: WSGIEnvironment,
        start_response: StartResponse,
        refusal: Exception | None = None,
    ) -> Iterable[bytes]:
        """Answer one request; with `refusal`, answer it with that error, in its area's format."""
        request = Request(environ, False)
        request.limits = self._limits
        path = request.path
        front_name = path[1:].partition("/")[0]
        is_usual = "\0" not in path and path.isascii() and _USUAL_HOST(environ.get("HTTP_HOST", ""))
        if not is_usual or environ.get("CONTENT_LENGTH"):
            refusal = self._refusal(request) or refusal
        if front_name in self._mounts and not isinstance(refusal, _MalformedPath):
            return self._mounts[front_name](environ, start_response)
        pipeline = self._default
        if front_name in self._by_front_name or self._by_resolver:
            pipeline = self._pipeline(request, front_name)

        scope = Scope(pipeline.objects, request)
        token = self._current.set(scope)
        close = None
        try:
            status, headers, body, close = unpack(
                pipeline.respond(request, scope, refusal), environ
            )
            start_response(status, headers)
        except BaseException as error:
            scope.error = error
            ScopedBody((), close, scope, self._current, self._reports).close()
            raise
        finally:
            self._current.reset(token)
        if (
            close is None
            and not scope.clean_ups
            and not ("CONTENT_TYPE" in environ and _has_files(request))
        ):
            return body  # Nothing is left to close: no stream, no clean-up and no upload.
        return ScopedBody(body, close, scope, self._current, self._reports)

    def catch_exception(self, error: Exception) -> WSGIApplication | None:
        """Answer what the maintenance and install checks raise in the format of the area."""
        return functools.partial(self.launch, refusal=error)

    def area_of(self, request: Request) -> str:
        """Return the name of the area that would answer `request`."""
        return self._pipeline(request, request.path[1:].partition("/")[0]).objects.area

    def _pipeline(self, request: Request, front_name: str) -> Pipeline:
        for resolver, pipeline in self._by_resolver:
            if resolver.matches(request):
                return pipeline
        own, pipeline = self._by_front_name.get(front_name) or (None, self._default)
        return pipeline if own is None or own.matches(request) else self._default

    def _refusal(self, request: Request) -> HTTPException | None:
        path = request.environ.get("PATH_INFO", "")
        try:
            if "\0" in (path if path.isascii() else path.encode("latin1").decode()):
                return _MalformedPath("The path has a NUL character in it.")
        except UnicodeError:
            return _MalformedPath(
                "The path is not UTF-8. Encode it as UTF-8 before percent-encoding."
            )
        host = request.environ.get("HTTP_HOST")
        if host and not _USUAL_HOST(host) and not request.host:
            return BadRequest("The Host header is malformed. Send a name, and perhaps a port.")
        length = request.environ.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and (len(length) > 18 or int(length) > self._limits.max_body):
            return too_large(self._limits.max_body)
        return None


def _has_files(request: Request) -> bool:
    return bool(vars(request).get("files"))
