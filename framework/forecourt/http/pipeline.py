"""An area's pipeline: its middleware around its front controller, then `send_response_before`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Protocol

import werkzeug
from werkzeug.exceptions import HTTPException

from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Lazy, Listed
from forecourt.di.scope import Scope
from forecourt.events.dispatcher import Events
from forecourt.http.errors import (
    ErrorRenderer,
    ErrorReports,
    describe,
    last_resort,
    with_error_headers,
)
from forecourt.http.events import ExceptionRaised, SendResponseBefore
from forecourt.http.request import Request
from forecourt.http.response import Response
from forecourt.http.results import Result
from forecourt.http.translators import Translators

Handler = Callable[[Request], werkzeug.Response]


class FrontController(Protocol):
    """Answers an area's requests. The area's preference for this picks the class."""

    def dispatch(self, request: Request) -> Result | werkzeug.Response: ...


class Middleware(Protocol):
    """An entry of `[lists.middleware]`. `handler` never raises: a failure is a response too."""

    def process(self, request: Request, handler: Handler) -> Result | werkzeug.Response: ...


class Pipeline:
    def __init__(
        self,
        objects: ObjectManager,
        front_controller: Lazy[FrontController],
        middleware: Annotated[Mapping[str, Lazy[Middleware]], Listed("middleware")],
        translators: Translators,
        renderer: Lazy[ErrorRenderer],
        reports: ErrorReports,
        events: Events,
    ) -> None:
        self.objects = objects
        self.middleware = tuple(middleware)
        self._front_controller = front_controller
        self._translators = translators
        self._renderer = renderer
        self._reports = reports
        self._events = events
        self._is_observed = events.is_observed(SendResponseBefore.name)
        self._scope: Callable[[], Any] = objects._current.get
        self._handler: Handler = self._dispatch
        for name in reversed(self.middleware):
            self._handler = self._layer(name, middleware[name], self._handler)

    def respond(
        self, request: Request, scope: Scope, refusal: Exception | None
    ) -> werkzeug.Response:
        """Return the area's response, which for a request that was refused is the error's."""
        response = self._handler(request) if refusal is None else self._fail(request, refusal)
        if not scope.committed:
            response = self._commit(request, scope, response)
        return self._announce(request, response) if self._is_observed else response

    def _dispatch(self, request: Request) -> werkzeug.Response:
        try:
            answer = self._front_controller().dispatch(request)
            response = self._rendered(answer, request, "The front controller")
        except Exception as error:
            response = self._fail(request, error)
        scope = self._scope()
        if scope.participants:
            return self._commit(request, scope, response)
        scope.committed = True
        return response

    def _layer(self, name: str, middleware: Lazy[Middleware], inner: Handler) -> Handler:
        source = f"The middleware `{name}`"

        def handler(request: Request) -> werkzeug.Response:
            try:
                answer = middleware().process(request, inner)
                if type(answer) is Response:
                    return answer
                return self._rendered(answer, request, source)
            except Exception as error:
                return self._fail(request, error)

        return handler

    def _rendered(self, answer: Any, request: Request, source: str) -> werkzeug.Response:
        if isinstance(answer, Result):
            answer = answer.render(request, self.objects)
        if not isinstance(answer, werkzeug.Response):
            raise not_an_answer(source, answer)
        return answer

    def _commit(
        self, request: Request, scope: Scope, response: werkzeug.Response
    ) -> werkzeug.Response:
        try:
            scope.commit()
        except Exception as error:
            response.close()
            return self._fail(request, error)
        return response

    def _announce(self, request: Request, response: werkzeug.Response) -> werkzeug.Response:
        # The second round shows the observers the error page for a failure in the first.
        for is_last in (False, True):
            try:
                event = self._events.dispatch(SendResponseBefore(request, response))
                return self._rendered(event.response, request, "An observer")
            except Exception as error:
                if is_last or response.status_code >= 500:
                    self._reports.failure(error, describe(request))
                    break
                response.close()
                response = self._fail(request, error)
        return response

    def _fail(self, request: Request, error: Exception) -> werkzeug.Response:
        self._guarded(request, lambda: self._scope().rollback(error))
        error = self._translators.outcome(request, error)
        if isinstance(error, HTTPException) and (error.response or (error.code or 500) < 400):
            return Response.force_type(error, request.environ)  # type: ignore[arg-type]
        failure = self._reports.failure(error, describe(request))
        if failure.report_id:
            event = ExceptionRaised(request, error, failure.report_id)
            self._guarded(request, lambda: self._events.dispatch(event))
        response: werkzeug.Response = self._guarded(
            request,
            lambda: self._rendered(self._renderer().render(request, failure), request, "The page"),
        ) or last_resort(failure)
        return with_error_headers(response, error)

    def _guarded(self, request: Request, step: Callable[[], Any]) -> Any:
        try:
            return step()
        except Exception as error:
            self._reports.report(error, f"while handling the failure of {describe(request)}")
            return None


def not_an_answer(source: str, answer: Any) -> TypeError:
    hint: dict[type, str] = {
        str: "Raw(text)",
        bytes: "Raw(data)",
        dict: "Json(data)",
        list: "Json(data)",
    }
    example = hint.get(type(answer), "Json(data) or Redirect(url)")
    given = "None" if answer is None else f"a {type(answer).__qualname__}"
    return TypeError(f"{source} returned {given}. Return a Response, or a Result like {example}.")
