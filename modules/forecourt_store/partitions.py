"""Picks the back end, and holds each partition that this process has used."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator

from forecourt import Config, Project
from forecourt_store.backend import Backend
from forecourt_store.debt import Debt
from forecourt_store.embedded.connections import Connections
from forecourt_store.embedded.partition import FilePartition
from forecourt_store.outages import Outages

_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,99}")


class Partitions:
    """Opens no file and no connection until a partition is used."""

    def __init__(self, project: Project, config: Config, log: logging.Logger) -> None:
        self._folder = project.var / "store"
        self._config = config
        self._outages = Outages(log)
        self._open: dict[str, tuple[Backend, Debt, int]] = {}
        self._server = None
        if url := config["store.url"]:
            from forecourt_store.redis.server import Server  # redis-py is an extra

            self._server = Server(url, config["store.timeout"], self._outages)

    def open(self, name: str) -> tuple[Backend, Debt, int]:
        return self._open.get(name) or self._open.setdefault(name, self._make(name))

    def settle(self) -> None:
        """Make up for this machine's failed invalidations, even where it never reads."""
        for folder in self._folder.glob("*.stale"):
            if _NAME.fullmatch(folder.stem):
                self.open(folder.stem)[1].settle()

    def close(self) -> None:
        for backend, _, _ in self._open.values():
            backend.close()

    def _make(self, name: str) -> tuple[Backend, Debt, int]:
        if not _NAME.fullmatch(name):
            raise ValueError(
                f"{name!r} cannot name a partition of the store. "
                "Use up to 100 small letters, digits, `_` and `-`."
            )
        config = self._config
        max_size = int(config.get(f"store.sizes.{name}", config["store.max_size"]))
        backend: Backend
        if self._server:
            backend = self._server.partition(f"{config['store.prefix']}:{name}", max_size)
        else:
            file = self._folder / f"{name}.sqlite"
            connections = Connections(file, config["store.lock_timeout"], self._outages)
            backend = FilePartition(connections, max_size)
        return backend, Debt(self._folder / f"{name}.stale", backend), max_size


def open_partitions(project: Project, config: Config, log: logging.Logger) -> Iterator[Partitions]:
    partitions = Partitions(project, config, log)
    try:
        yield partitions
    finally:
        partitions.close()
