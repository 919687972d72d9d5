"""The start-up step that names the core's own roots of each area's graph."""

from __future__ import annotations

from urllib.parse import urlsplit

from forecourt.app.gate import Gate
from forecourt.config.declarations import GLOBAL
from forecourt.config.problems import Origin
from forecourt.di.startup import Startup
from forecourt.http.access import Access
from forecourt.http.errors import ErrorRenderer, ErrorReports
from forecourt.http.pipeline import FrontController, Pipeline
from forecourt.http.proxies import Networks
from forecourt.http.url import Url

_REQUEST_LISTS = {"middleware": "process", "routers": "match", "authenticators": "authenticate"}
_GLOBAL_LISTS = {"mounts": "launch", "install_checks": "pending", "setup_steps": "execute"}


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
        startup.require(Gate)
        startup.require(ErrorReports)
        self._config(startup)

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

    def _config(self, startup: Startup) -> None:
        config, problems = startup.config, startup._declarations.problems
        try:
            Networks(config["http.trusted_proxies"])
        except ValueError as error:
            fix = 'List addresses or ranges, such as "10.0.0.0/8", or "unix" for a Unix socket.'
            problems.error(config.origin("http.trusted_proxies"), f"{error}.", fix)
        if config["http.max_body"] < 0:
            origin = config.origin("http.max_body")
            problems.error(origin, "`http.max_body` is negative.", "Give a number of bytes.")
        try:
            base = urlsplit(config["http.base_url"] or "http://unset")
        except ValueError:
            base = urlsplit("")
        if base.scheme not in ("http", "https") or not base.netloc:
            fix = 'Write it in full, such as "https://shop.example".'
            problems.error(config.origin("http.base_url"), "`http.base_url` is not a URL.", fix)
        for key, module in startup.project.missing_secrets().items():
            variable = "FORECOURT__" + key.upper().replace(".", "__")
            problems.error(
                Origin("etc/env.toml", key),
                f"The secret `{key}` is not set, and the module {module} needs it.",
                f"Run `forecourt setup`, or set {variable}.",
            )
