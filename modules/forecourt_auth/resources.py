"""The resources that a project declares."""

from __future__ import annotations

from forecourt import Config, Inspector
from forecourt_auth.rules import EVERYTHING, IMPLIED


class Resources:
    """Naming a resource in an action's `access`, webapi.toml or `[auth.resources]` declares it."""

    def __init__(self, inspector: Inspector, config: Config) -> None:
        self._inspector = inspector
        self._configured = [name for name, is_on in config["auth.resources"].items() if is_on]

    def all(self) -> list[str]:
        """Return the resources of every area and their parents, each before those under it."""
        named = {route["access"] for route in self._inspector.routes() if route["access"]}
        paths = [tuple(r.split(".")) for r in {*named, *self._configured} - IMPLIED - {EVERYTHING}]
        tree = {path[: depth + 1] for path in paths for depth in range(len(path))}
        return [".".join(path) for path in sorted(tree)]
