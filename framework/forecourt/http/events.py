"""The events of a request."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import werkzeug

from forecourt.events.dispatcher import Event
from forecourt.http.request import Request
from forecourt.http.results import Result


@dataclass
class RequestEvent(Event):
    needs_request = True
    request: Request


@dataclass
class RouteBefore(RequestEvent):
    """Before the routers are first asked. An observer may change `request.path`."""

    name = "route_before"


@dataclass
class PageMatched(RequestEvent):
    """A file page matched. Set `template` to render another one."""

    name = "page_matched"
    template: str


@dataclass
class DispatchBefore(RequestEvent):
    """Before an action runs. Set `result` to skip it."""

    name = "dispatch_before"
    action: Any
    result: Result | werkzeug.Response | None = None


@dataclass
class DispatchAfter(RequestEvent):
    """After an action has run. Set `result` to replace what it returned."""

    name = "dispatch_after"
    action: Any
    result: Result | werkzeug.Response


@dataclass
class ExceptionRaised(RequestEvent):
    """An unexpected exception has ended the request, and has been logged under `report_id`."""

    name = "exception"
    exception: BaseException
    report_id: str


@dataclass
class SendResponseBefore(RequestEvent):
    """Before every response of an area is sent. Change `response`, or replace it."""

    name = "send_response_before"
    response: werkzeug.Response
