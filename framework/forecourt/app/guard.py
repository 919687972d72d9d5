"""What the Bootstrap puts around a WSGI application: the edge, the checks, an error handler."""

from __future__ import annotations

from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING, Any

from forecourt.app.gate import Gate
from forecourt.http.edge import PRIVILEGED, Edge
from forecourt.http.errors import ErrorReports, describe, last_resort, with_error_headers
from forecourt.http.request import Request
from forecourt.http.response import HeaderList

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment


class Guard:
    def __init__(self, edge: Edge, gate: Gate, reports: ErrorReports) -> None:
        self._edge = edge
        self._gate = gate
        self._reports = reports

    def outermost(self, application: Any) -> WSGIApplication:
        """Return the callable that a server is given."""
        enter, leave, checked = self._edge.enter, self._edge.leave, self.checked(application)

        def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            def start(status: str, headers: HeaderList, exc_info: Any = None) -> Any:
                if exc_info is None:
                    return start_response(status, leave(environ, headers))
                return start_response(status, leave(environ, headers), exc_info)

            enter(environ)
            return checked(environ, start)

        return serve

    def checked(self, application: Any) -> WSGIApplication:
        """Return `application` behind the checks that it asks for, with its errors answered."""
        gate, edge, launch = self._gate, self._edge, application.launch
        checks_host = bool(edge.hosts) and not getattr(application, "answers_any_host", False)

        def checked(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            body: Iterable[bytes]
            try:
                if checks_host:
                    edge.check_host(environ)
                if monotonic() >= gate.open_until:  # noqa: SIM102
                    if gate.check(application, environ.get("REMOTE_ADDR", "")):
                        environ[PRIVILEGED] = True
                body = launch(environ, start_response)
            except Exception as error:
                body = self._answer(application, error, environ, start_response)
            return body

        return checked

    def _answer(
        self, application: Any, error: Exception, environ: WSGIEnvironment, start: StartResponse
    ) -> Iterable[bytes]:
        doing = describe(Request(environ, populate_request=False))
        try:
            catch = getattr(application, "catch_exception", None)
            own: WSGIApplication | None = catch(error) if catch else None
            if own:
                return own(environ, start)
        except Exception as second:
            self._reports.report(second, f"while handling the failure of {doing}")
        response = last_resort(self._reports.failure(error, doing))
        return with_error_headers(response, error)(environ, start)
