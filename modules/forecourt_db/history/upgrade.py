"""Runs migrations: all that are due, or none."""

from __future__ import annotations

import contextlib
import math
import threading
import traceback
import typing
from collections.abc import Iterator, Mapping
from typing import Any

from alembic.operations import Operations
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine
from werkzeug.exceptions import HTTPException

from forecourt import ObjectManager
from forecourt_db.errors import MigrationError
from forecourt_db.history.revisions import Revision, current_revisions, version_table
from forecourt_db.locks import lock

# Alembic's `op` is one object for the whole process.
_OP_IN_USE = threading.Lock()


def upgrade(
    engine: Engine, histories: Mapping[str, list[Revision]], objects: ObjectManager
) -> list[str]:
    done = []
    with _OP_IN_USE, _alone(engine) as connection:
        current = current_revisions(connection, list(histories))
        for module, history in histories.items():
            for revision in _due(module, history, current[module]):
                try:
                    _apply(connection, module, revision, objects)
                except Exception as error:
                    raise _failure(module, revision, error) from error
                done.append(f"{revision.file.stem} of {module}")
    return done


@contextlib.contextmanager
def _alone(engine: Engine) -> Iterator[Connection]:
    """Give a transaction with no time-outs, once no other set-up is running."""
    with engine.connect() as connection:
        driver: Any = connection.connection.dbapi_connection
        connection.detach()  # What is changed here must not reach the pool.
        if engine.dialect.name == "sqlite":
            driver.lock_timeout = driver.statement_timeout = math.inf
            # SQLite alters a table by copying and dropping it, and the drop would cascade.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        else:
            driver.patience = math.inf
            connection.exec_driver_sql("SET LOCAL statement_timeout = 0")
            connection.exec_driver_sql("SET LOCAL lock_timeout = 0")
        lock(connection, "forecourt_db.migrations")
        yield connection
        connection.commit()


def _due(module: str, history: list[Revision], current: str | None) -> list[Revision]:
    places = [None, *(revision.id for revision in history)]
    if current not in places:
        raise MigrationError(
            f"The database has run the migration `{current}` of {module}, which this version of "
            "the module does not have. Nothing was changed. Install the version that has it."
        )
    return history[places.index(current) :]


def _apply(connection: Connection, module: str, revision: Revision, objects: ObjectManager) -> None:
    folder = revision.file.parent
    scripts = ScriptDirectory(folder, version_locations=[folder])
    context = MigrationContext.configure(
        connection, opts={"version_table": version_table(module), "transactional_ddl": True}
    )
    function = scripts.get_revision(revision.id).module.upgrade
    wanted = typing.get_type_hints(function)
    wanted.pop("return", None)
    with Operations.context(context):
        function(**{name: objects.get(cls) for name, cls in wanted.items()})
    context.stamp(scripts, revision.id)
    if connection.dialect.name == "sqlite":
        if row := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise ValueError(f"A row of {row[0]} refers to one that {row[2]} does not have.")
    else:
        # Deferred constraints are checked now, while the module to blame is known.
        connection.exec_driver_sql("SET CONSTRAINTS ALL IMMEDIATE")
        connection.exec_driver_sql("SET CONSTRAINTS ALL DEFERRED")


def _failure(module: str, revision: Revision, error: Exception) -> MigrationError:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename.endswith(revision.file.name)]
    place = f"{revision.file}, line {own[-1].lineno}" if own else revision.file
    # An error that was put in general words for visitors has the database's own as its cause.
    cause = error.__cause__ if isinstance(error, HTTPException) and error.__cause__ else error
    return MigrationError(
        f"The migration {revision.file.stem} of the module {module} failed, so none was applied "
        f"and the data is as it was.\n  {place}\n  {type(cause).__name__}: {cause}\n"
        "Put that right, and run `forecourt setup` again."
    )
