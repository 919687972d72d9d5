"""Checks the values of the core's own configuration."""

from __future__ import annotations

import re
from collections.abc import Iterator
from urllib.parse import urlsplit

from forecourt.config.problems import Origin, Problems
from forecourt.config.project import Project
from forecourt.config.values import Config
from forecourt.http.hosts import HOST
from forecourt.http.log import FORMATS, LEVELS
from forecourt.http.proxies import Networks

_AMOUNTS = ("max_body", "max_form_parts", "max_depth", "hsts")


def check_config(project: Project, problems: Problems) -> None:
    for key, cause, fix in _faults(project.config):
        problems.error(project.config.origin(key), f"`{key}` {cause}.", fix)
    for key, module in project.missing_secrets().items():
        variable = "FORECOURT__" + key.upper().replace(".", "__")
        problems.error(
            Origin("etc/env.toml", key),
            f"The secret `{key}` is not set, and the module {module} needs it.",
            f"Run `forecourt setup`, or set {variable}.",
        )


def _faults(config: Config) -> Iterator[tuple[str, str, str]]:
    try:
        Networks(config["http.trusted_proxies"])
    except ValueError as error:
        fix = 'List addresses or ranges, such as "10.0.0.0/8", or "unix" for a Unix socket.'
        yield "http.trusted_proxies", f"is wrong: {error}", fix
    for host in config["http.allowed_hosts"]:
        if not (found := HOST.fullmatch(str(host))) or found[2]:
            fix = 'Write "shop.example", or ".shop.example" to take in subdomains; no port.'
            yield "http.allowed_hosts", f"has {host!r}, which is not a host's name", fix
    for name in _AMOUNTS:
        if config[f"http.{name}"] < 0:
            yield f"http.{name}", "is negative", "Give a number from 0 up."
    if config["http.base_url"] and not _is_url(config["http.base_url"]):
        yield "http.base_url", "is not a URL", 'Write it in full, such as "https://shop.example".'
    if not re.fullmatch(r"(/[^/?#]+)*/?", config["http.mount"]):
        yield "http.mount", "is not a path", 'Start it with a slash, such as "/shop".'
    for name, value in config["http.headers"].items():
        is_text = isinstance(value, str) and value.isascii() and value.isprintable()
        if not is_text or not re.fullmatch(r"[A-Za-z0-9-]+", name):
            yield f"http.headers.{name}", "is not a header", 'Give one line of ASCII, or "".'
    for key, choices in (("log.level", LEVELS), ("log.format", FORMATS)):
        if config[key] not in choices:
            yield key, f"cannot be {config[key]!r}", f"Use one of: {', '.join(choices)}."


def _is_url(text: str) -> bool:
    try:
        parts = urlsplit(text)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.netloc)
