"""The start-up step that names the core's own roots of each area's graph."""

from __future__ import annotations

from forecourt.app.config_checks import check_config
from forecourt.app.deploy_checks import DeployChecks
from forecourt.app.guard import Guard
from forecourt.config.declarations import GLOBAL
from forecourt.di.startup import Startup
from forecourt.http.access import Access
from forecourt.http.errors import ErrorRenderer
from forecourt.http.pipeline import FrontController, Pipeline
from forecourt.http.url import Url

_REQUEST_LISTS = {
    "middleware": "process",
    "routers": "match",
    "authenticators": "authenticate",
    "error_translators": "translate",
    "explainers": "explain",
}
_GLOBAL_LISTS = {
    "mounts": "launch",
    "install_checks": "pending",
    "health_checks": "check",
    "deploy_checks": "warnings",
    "setup_steps": "execute",
}


class CheckCore:
    def run(self, startup: Startup) -> None:
        startup.require(Url)
        startup.require(Access)
        self._commands(startup)
        if startup.area.name == GLOBAL:
            self._global(startup)
        elif startup.area.serves_requests:
            self._pipeline(startup)

    def _pipeline(self, startup: Startup) -> None:
        for name, method in _REQUEST_LISTS.items():
            for entry in startup.listed(name):
                startup.require(entry.target, entry.origin, method=method)
        for entry in startup.listed("route_sources"):
            startup.require(entry.target, entry.origin, method="routes", request=False)
        preferences = startup._graph.wiring.merged["preferences"]
        for interface, method in ((FrontController, "dispatch"), (ErrorRenderer, "render")):
            origin = preferences[interface].origin if interface in preferences else None
            startup.require(interface, origin, method=method)
        startup.require(Pipeline)

    def _global(self, startup: Startup) -> None:
        for name, method in _GLOBAL_LISTS.items():
            for entry in startup.listed(name):
                startup.require(entry.target, entry.origin, method=method)
        for area in startup.areas.values():
            if area.resolver is not None:
                startup.require(area.resolver, area.origin, method="matches")
        startup.require(Guard)
        startup.require(DeployChecks)
        check_config(startup.project, startup._declarations.problems)

    def _commands(self, startup: Startup) -> None:
        for entry in startup.listed("commands"):
            area = getattr(startup.implementation(entry.target), "area", GLOBAL)
            if area == startup.area.name:
                startup.require(entry.target, entry.origin, method="execute", request=False)
            elif area not in startup.areas and startup.area.name == GLOBAL:
                cause = f"The command `{entry.name}` names the area `{area}`, and there is none."
                startup.problems.error(
                    entry.origin, cause, f"Use one of: {', '.join(startup.areas)}."
                )
