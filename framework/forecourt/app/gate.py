"""The maintenance check and the install check, which stand before an application."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from time import monotonic
from typing import Annotated, Protocol

from werkzeug.exceptions import ServiceUnavailable

from forecourt.app.maintenance import Maintenance
from forecourt.config.values import Config
from forecourt.di.markers import Lazy, Listed
from forecourt.http.proxies import Networks

_POLL_SECONDS = 0.5


class InstallCheck(Protocol):
    """An entry of `[lists.install_checks]`. It is asked for each request until it passes."""

    def pending(self) -> str | None:
        """Return what `forecourt setup` has yet to do, or None."""


class UnderMaintenance(ServiceUnavailable):
    description = "We are doing some maintenance, and will be back shortly."


class NotInstalled(ServiceUnavailable):
    """`pending` is for the operator; a visitor sees only the description."""

    description = "This site is being set up, and will be ready shortly."
    pending = ""


class Gate:
    def __init__(
        self,
        maintenance: Maintenance,
        checks: Annotated[Sequence[Lazy[InstallCheck]], Listed("install_checks")],
        config: Config,
        log: logging.Logger,
    ) -> None:
        self.open_until = 0.0
        """Until this time on the monotonic clock, both checks are known to pass."""
        self._maintenance = maintenance
        self._checks = checks
        self._retry_after = config["maintenance.retry_after"]
        self._log = log
        self._installed = not checks
        self._switch: tuple[float, Networks | None] = (0.0, None)

    def check(self, application: object, address: str | None) -> bool:
        """Raise if `application` is stopped. Return True if `address` passes only by permission."""
        privileged = False
        if getattr(application, "stops_for_maintenance", False):
            allowed = self._allowed()
            if allowed is not None and (address is None or address not in allowed):
                raise UnderMaintenance(retry_after=self._retry_after)
            privileged = allowed is not None
        if getattr(application, "needs_install", True):
            self.check_installed()
        if self._installed and self._switch[1] is None:
            self.open_until = self._switch[0]
        return privileged

    def check_installed(self) -> None:
        """Raise while `forecourt setup` has work to do."""
        if self._installed:
            return
        if pending := [found for check in self._checks if (found := check().pending())]:
            error = NotInstalled(retry_after=self._retry_after)
            error.pending = f"{' '.join(pending)} Run `forecourt setup`."
            self._log.error("%s", error.pending)
            raise error
        self._installed = True

    def _allowed(self) -> Networks | None:
        if monotonic() >= self._switch[0]:
            allowed = self._maintenance.allowed()
            networks = None if allowed is None else Networks(allowed)
            self._switch = (monotonic() + _POLL_SECONDS, networks)
        return self._switch[1]
