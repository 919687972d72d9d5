"""The start-up checks of the database's configuration and of the modules' migration files."""

from __future__ import annotations

import importlib.util

from sqlalchemy.orm import Session

from forecourt import Origin, Startup
from forecourt_db.address import database_url
from forecourt_db.errors import MigrationError
from forecourt_db.history.revisions import read_revisions

_POSITIVE = ("pool_size", "connect_timeout", "pool_timeout", "lock_timeout")
_MAY_BE_ZERO = ("pool_overflow", "statement_timeout")
_LARGEST = 1_000_000


class CheckDatabase:
    def run(self, startup: Startup) -> None:
        startup.require(Session)
        if startup.area.name == "global":
            self._url(startup)
            self._numbers(startup)
            self._migrations(startup)
            for entry in startup.listed("db_listeners"):
                startup.require(entry.target, entry.origin, method="attach", request=False)

    def _url(self, startup: Startup) -> None:
        origin = startup.config.origin("db.url")
        try:
            url = database_url(startup.project)
        except ValueError as error:
            fix = 'Write "postgresql://user:password@host/name" or "sqlite:///var/shop.sqlite".'
            startup.problems.error(origin, str(error), fix)
            return
        if url.drivername != "sqlite" and importlib.util.find_spec("psycopg") is None:
            cause = "`db.url` asks for PostgreSQL, and its driver is not installed."
            startup.problems.error(origin, cause, "Run `pip install 'forecourt[postgres]'`.")

    def _numbers(self, startup: Startup) -> None:
        for name in _POSITIVE + _MAY_BE_ZERO:
            value = startup.config[f"db.{name}"]
            if not 0 <= value <= _LARGEST or (value == 0 and name in _POSITIVE):
                least = "above 0" if name in _POSITIVE else "from 0"
                startup.problems.error(
                    startup.config.origin(f"db.{name}"),
                    f"`db.{name}` cannot be {value}.",
                    f"Give a number {least}, up to {_LARGEST}.",
                )

    def _migrations(self, startup: Startup) -> None:
        for module in startup.project.modules:
            try:
                read_revisions(module)
            except MigrationError as error:
                cause, _, fix = error.message.partition("\n")
                startup.problems.error(Origin(f"{module.name}/migrations"), cause, fix)
