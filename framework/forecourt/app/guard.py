"""What the Bootstrap puts around a WSGI application: proxies, the checks and an error handler."""

from __future__ import annotations

from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING, Any

from forecourt.app.gate import Gate
from forecourt.config.values import Config
from forecourt.http.errors import ErrorReports
from forecourt.http.pipeline import describe, last_resort, with_error_headers
from forecourt.http.proxies import Networks, apply_forwarded
from forecourt.http.request import Request

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment

UNCACHEABLE = "forecourt.uncacheable"


def guard(
    application: Any, gate: Gate, reports: ErrorReports, config: Config | None
) -> WSGIApplication:
    """Return a WSGI callable. `config` is None for a mounted one, whose proxies are dealt with."""
    proxies = config["http.trusted_proxies"] if config else ()
    trusted = Networks(proxies) if proxies else None
    launch = application.launch

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        body: Iterable[bytes]
        try:
            if trusted is not None:
                apply_forwarded(environ, trusted)
            if monotonic() >= gate.open_until:  # noqa: SIM102
                if gate.check(application, environ.get("REMOTE_ADDR", "")):
                    environ[UNCACHEABLE] = True
                    start_response = _uncacheable(start_response)
            body = launch(environ, start_response)
        except Exception as error:
            body = answer(error, environ, start_response)
        return body

    def answer(
        error: Exception, environ: WSGIEnvironment, start_response: StartResponse
    ) -> Iterable[bytes]:
        doing = describe(Request(environ, populate_request=False))
        try:
            own: WSGIApplication | None = getattr(application, "catch_exception", lambda _: None)(
                error
            )
            if own:
                return own(environ, start_response)
        except Exception as second:
            reports.report(second, f"while handling the failure of {doing}")
        return with_error_headers(last_resort(reports.failure(error, doing)), error)(
            environ, start_response
        )

    return guarded


def _uncacheable(start_response: StartResponse) -> StartResponse:
    """What only an allowed address may see must not be kept by a cache and shown to others."""

    def start(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
        cache_headers = ("cache-control", "expires", "surrogate-control", "cdn-cache-control")
        kept = [header for header in headers if header[0].lower() not in cache_headers]
        return start_response(status, [*kept, ("Cache-Control", "no-store")], exc_info)

    return start
