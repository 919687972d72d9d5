"""The one engine and session factory of an application, and the listeners on them."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Protocol

from sqlalchemy import Engine
from sqlalchemy.orm import sessionmaker

from forecourt import Listed, Project
from forecourt_db.engine import make_engine
from forecourt_db.session import RuledSession, make_sessions


class DatabaseListener(Protocol):
    """An entry of `[lists.db_listeners]` in a global di.toml. It is shared by all areas."""

    def attach(self, engine: Engine, sessions: sessionmaker[Any]) -> None:
        """Call `sqlalchemy.event.listen` on these, which belong to this application alone."""


@dataclass(frozen=True)
class Database:
    engine: Engine
    sessions: sessionmaker[RuledSession]


def open_database(
    project: Project,
    log: logging.Logger,
    listeners: Annotated[Sequence[DatabaseListener], Listed("db_listeners")],
) -> Iterator[Database]:
    engine = make_engine(project, log)
    sessions = make_sessions(engine)
    for listener in listeners:
        listener.attach(engine, sessions)
    try:
        yield Database(engine, sessions)
    finally:
        engine.dispose()


def engine_of(database: Database) -> Engine:
    return database.engine
