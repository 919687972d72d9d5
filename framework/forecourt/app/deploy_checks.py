"""What `forecourt check --deploy` looks for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Protocol

from forecourt.app.static_files import StaticFiles
from forecourt.config.problems import Origin, Problem
from forecourt.config.project import Project
from forecourt.config.values import Config
from forecourt.di.markers import Lazy, Listed

_SECRET = "security.secret"
_SHORTEST_SECRET = 32
_FEWEST_KINDS = 8


class DeployCheck(Protocol):
    """An entry of `[lists.deploy_checks]` in a global di.toml."""

    def warnings(self) -> Iterable[Problem]:
        """Return what makes this machine unfit for production."""


@dataclass
class DeployChecks:
    checks: Annotated[Sequence[Lazy[DeployCheck]], Listed("deploy_checks")]

    def warnings(self) -> list[Problem]:
        return [problem for check in self.checks for problem in check().warnings()]


@dataclass
class CheckMode:
    config: Config

    def warnings(self) -> Iterator[Problem]:
        origin, fix = self.config.origin("mode"), 'Set `mode = "production"` in etc/env.toml.'
        if self.config["mode"] == "developer":
            yield Problem("warning", origin, "Developer mode shows traces to every visitor.", fix)
        elif self.config["mode"] == "default":
            yield Problem("note", origin, "In this mode, requests publish static files.", fix)


@dataclass
class CheckSecrets:
    project: Project

    def warnings(self) -> Iterator[Problem]:
        config = self.project.config
        declared = {key for module in self.project.modules for key in module.secrets}
        for key in sorted({_SECRET, *declared}):
            value = str(config.get(key) or "")
            if not value:
                cause = f"The secret `{key}` is not set."
                yield Problem(
                    "warning", Origin("etc/env.toml", key), cause, "Run `forecourt setup`."
                )
            elif _is_weak(value):
                cause = f"The secret `{key}` is short or repetitive, so it could be guessed."
                fix = (
                    f"Give it {_SHORTEST_SECRET} random characters or more; "
                    "or remove it, and run `forecourt setup`."
                )
                yield Problem("warning", config.origin(key), cause, fix)
        if any(_is_weak(str(old)) for old in config["security.old_secrets"]):
            cause = "One of `security.old_secrets` could be guessed, and its signatures still hold."
            yield Problem("warning", config.origin("security.old_secrets"), cause, "Remove it.")


@dataclass
class CheckStaticFiles:
    files: StaticFiles

    def warnings(self) -> Iterator[Problem]:
        deployed, behind = self.files.deployed(), []
        for area, theme in self.files.places():
            bundle = self.files.bundle(area, theme)
            version, locales = deployed.get(bundle.place, ("", []))
            is_current = (version, tuple(locales)) == (bundle.manifest.version, bundle.locales)
            is_there = (self.files.folder / f"v{version}" / bundle.place).is_dir()
            if bundle.manifest.files and not (is_current and is_there):
                behind.append(bundle.place)
        if behind:
            cause = f"The current static files are not deployed for {', '.join(behind)}."
            yield Problem("warning", None, cause, "Run `forecourt static deploy`.")


@dataclass
class CheckHosts:
    config: Config

    def warnings(self) -> Iterator[Problem]:
        if not self.config["http.allowed_hosts"]:
            yield Problem(
                "warning",
                Origin("etc/env.toml", "http.allowed_hosts"),
                "`http.allowed_hosts` is not set, so a client can choose the host in your links.",
                'List the site\'s hosts, such as ["shop.example"].',
            )
        if not self.config["http.trusted_proxies"]:
            yield Problem(
                "note",
                Origin("etc/env.toml", "http.trusted_proxies"),
                "No proxy is trusted. Behind one, every visitor has its address and scheme.",
                'With deploy/nginx.conf, set `http.trusted_proxies` to ["unix"].',
            )


def _is_weak(secret: str) -> bool:
    repeats = secret in (secret + secret)[1:-1]
    return len(secret) < _SHORTEST_SECRET or len(set(secret)) < _FEWEST_KINDS or repeats
