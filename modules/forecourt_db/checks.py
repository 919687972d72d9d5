"""The start-up checks of the database's configuration and of the modules' migration files."""

from __future__ import annotations

import importlib.util

from sqlalchemy.orm import Session

from forecourt import Origin, Startup
from forecourt_db.address import database_url
from forecourt_db.errors import MigrationError
from forecourt_db.history.revisions import read_revisions

_LEAST = {
    "pool_size": 1,
    "pool_overflow": 0,
    "connect_timeout": 0.001,
    "pool_timeout": 0.001,
    "lock_timeout": 0.001,
    "statement_timeout": 0,
}


class CheckDatabase:
    def run(self, startup: Startup) -> None:
        startup.require(Session)
        if startup.area.name == "global":
            self._url(startup)
            for name, least in _LEAST.items():
                startup.check_range(f"db.{name}", least, 1_000_000)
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

    def _migrations(self, startup: Startup) -> None:
        for module in startup.project.modules:
            try:
                read_revisions(module)
            except MigrationError as error:
                cause, _, fix = error.message.partition("\n")
                startup.problems.error(Origin(f"{module.name}/migrations"), cause, fix)
