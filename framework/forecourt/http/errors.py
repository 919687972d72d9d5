"""What a visitor is told when a request fails, and what the log is told."""

from __future__ import annotations

import contextlib
import logging
import os
import time
import traceback
from dataclasses import dataclass
from html import escape

import werkzeug
from werkzeug.exceptions import HTTPException

from forecourt.config.project import Project
from forecourt.config.secrets import Secrets
from forecourt.http.log import entry, printable, timestamp
from forecourt.http.request import Request
from forecourt.http.response import Response
from forecourt.http.results import Raw, Result

GENERAL_MESSAGE = "Something went wrong on our side. Please try again later."


@dataclass(frozen=True)
class Failure:
    """A failed request. All but `exception` is fit to show; `trace` is set in developer mode."""

    status: int
    title: str
    message: str
    exception: BaseException
    report_id: str | None = None
    trace: str | None = None


class ErrorRenderer:
    """Turns a Failure into an answer. An area picks its own format with a preference."""

    def render(self, request: Request, failure: Failure) -> Result | werkzeug.Response:
        """Return the answer. The exception's own headers, such as Allow, are added to it."""
        return Raw(plain_page(failure), "text/html; charset=utf-8", status=failure.status)


def plain_page(failure: Failure) -> str:
    """Return an error page that depends on nothing that could fail."""
    title = escape(f"{failure.status} {failure.title}")
    parts = [f"<h1>{title}</h1>", f"<p>{escape(failure.message)}</p>"]
    if failure.report_id:
        parts.append(f"<p>Report id: <code>{failure.report_id}</code></p>")
    if failure.trace:
        parts.append(f"<pre>{escape(failure.trace, quote=False)}</pre>")
    head = f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n'
    return head + "\n".join(parts) + "\n</html>\n"


class ErrorReports:
    """Logs unexpected exceptions to standard error and var/log/exception.log."""

    def __init__(self, project: Project, log: logging.Logger, secrets: Secrets) -> None:
        self._secrets = secrets
        self._log = log
        self._file = project.var / "log" / "exception.log"
        self._shows_traces = project.mode == "developer"

    def report(self, error: BaseException, doing: str) -> str:
        """Log `error` with what was being done, and return the id of the report."""
        report_id = os.urandom(6).hex()
        text = self._secrets.mask(f"Report {report_id}: {printable(doing)}\n{_trace(error)}")
        self._log.error("%s", text, extra={"report_id": report_id})
        with contextlib.suppress(OSError):  # A full disk costs the file, and not the answer.
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with self._file.open("ab", buffering=0) as file:
                file.write(f"{timestamp(time.time())} {entry(text)}\n".encode())
        return report_id

    def failure(self, error: BaseException, doing: str) -> Failure:
        """Describe `error` for a visitor. One that is not an HTTP exception is reported first."""
        if isinstance(error, HTTPException) and error.code:
            return Failure(error.code, error.name, str(error.description or ""), error)
        trace = _trace(error) if self._shows_traces else None
        report_id = self.report(error, doing)
        return Failure(500, "Internal Server Error", GENERAL_MESSAGE, error, report_id, trace)


def _trace(error: BaseException) -> str:
    return "".join(traceback.format_exception(error)).encode(errors="backslashreplace").decode()


def last_resort(failure: Failure) -> Response:
    return Response(plain_page(failure), failure.status, content_type="text/html; charset=utf-8")


def with_error_headers(response: werkzeug.Response, error: BaseException) -> werkzeug.Response:
    if isinstance(error, HTTPException):
        own = {name.lower() for name, _ in response.headers}
        response.headers.extend([h for h in error.get_headers() if h[0].lower() not in own])
    if response.status_code >= 500:
        response.headers["Cache-Control"] = "no-store"
    return response


def describe(request: Request) -> str:
    """Name a request in a log. The query is left out, as it may hold secrets."""
    return f"{request.method} {request.original_path[:500]}"
