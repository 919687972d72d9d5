"""Each process's copy of the sites, which saves every request a query."""

from __future__ import annotations

import threading
from time import monotonic

from sqlalchemy import Engine, inspect, select
from sqlalchemy.exc import DBAPIError

from forecourt import Config
from forecourt_db import DatabaseUnavailable
from forecourt_site.lookup import Lookup
from forecourt_site.models import StampRow, read_sites
from forecourt_site.records import BUILT_IN, Site, built_in_site

TRUSTED_SECONDS = 0.2
"""How long a copy is used unchecked. Whoever changes a site waits as long before going on."""
_RETRY_SECONDS = 1.0


class SiteDirectory:
    """The sites as they are committed, read from memory. `Sites` changes them."""

    def __init__(self, engine: Engine, config: Config) -> None:
        self._engine = engine
        self._built_in = self._lookup = Lookup([built_in_site(config["i18n.locale"])])
        self._stamp: str | None = None
        self._is_loaded = self._is_failing = False
        self._trusted_until = 0.0
        self._checking = threading.Lock()

    def get(self, code: str) -> Site | None:
        """Return a site by its code. Unless one has that code, "default" is the default site."""
        lookup = self._current()
        return lookup.by_code.get(code) or (lookup.default if code == BUILT_IN else None)

    def default(self) -> Site:
        """Return the default site."""
        return self._current().default

    def _current(self) -> Lookup:
        # While the database is away, one thread at a time waits for it and the others go on.
        if monotonic() >= self._trusted_until and self._checking.acquire(not self._is_failing):
            try:
                if monotonic() >= self._trusted_until:
                    self._check()
            finally:
                self._checking.release()
        return self._lookup

    def _check(self) -> None:
        started = monotonic()
        try:
            is_installed = self._read()
        except DatabaseUnavailable:
            if not self._is_loaded:
                raise
            self._is_failing, self._trusted_until = True, monotonic() + _RETRY_SECONDS
            return
        if is_installed:
            self._is_loaded, self._is_failing = True, False
            self._trusted_until = started + TRUSTED_SECONDS

    def _read(self) -> bool:
        try:
            with self._engine.connect() as connection:
                connection.execution_options(track_for_cache=False)
                stamp = connection.scalar(select(StampRow.stamp))
                if stamp != self._stamp or not self._is_loaded:
                    sites = read_sites(connection)
                    self._lookup, self._stamp = Lookup(sites) if sites else self._built_in, stamp
        except DBAPIError:
            if inspect(self._engine).has_table(StampRow.__tablename__):
                raise
            return False  # `forecourt setup` has yet to run, and its steps may make links.
        return True
