"""The liveness and readiness endpoints, /_health/live and /_health/ready."""

from __future__ import annotations

import json
import logging
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Protocol

from forecourt.app.gate import Gate
from forecourt.di.markers import Lazy, Listed
from forecourt.http.response import Response

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIEnvironment


class HealthCheck(Protocol):
    """An entry of `[lists.health_checks]`. With `required = False`, the node stays ready."""

    def check(self) -> None:
        """Raise, promptly, if the part that this stands for does not work."""


class Health:
    """A node stays ready during maintenance: a balancer must go on sending visitors to its 503."""

    needs_install = False
    answers_any_host = True

    def __init__(
        self,
        gate: Gate,
        checks: Annotated[Mapping[str, Lazy[HealthCheck]], Listed("health_checks")],
        log: logging.Logger,
    ) -> None:
        self._gate = gate
        self._checks = checks
        self._log = log

    def launch(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        name = environ.get("PATH_INFO", "").strip("/").partition("/")[2]
        status, parts = (200 if name in ("live", "ready") else 404), {}
        if name == "ready":
            parts["setup"] = self._state("setup", self._gate.check_installed)
            status = 200 if parts["setup"] == "ok" else 503
            for part, lookup in self._checks.items():
                parts[part] = self._state(part, lookup().check)
                if parts[part] != "ok" and getattr(lookup(), "required", True):
                    status = 503
        response = Response(json.dumps({"ok": status == 200, **parts}), status)
        response.headers.update({"Content-Type": "application/json", "Cache-Control": "no-store"})
        return response(environ, start_response)

    def _state(self, part: str, check: Callable[[], None]) -> str:
        try:
            check()
        except Exception as error:
            self._log.warning("The health check `%s` fails: %r", part, error)
            return "failing"
        return "ok"
