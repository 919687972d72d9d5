"""Reads a module's history without importing Alembic or the files, which a worker never needs."""

from __future__ import annotations

import ast
import hashlib
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, column, inspect, select, table

from forecourt import Module
from forecourt_db.errors import MigrationError

_LONGEST_ID = 32


@dataclass(frozen=True)
class Revision:
    id: str
    follows: str | None
    file: Path


def read_revisions(module: Module) -> list[Revision]:
    """Return a module's migrations, oldest first. An error's second line is its fix."""
    files = sorted((module.path / "migrations").glob("*.py"))
    after: dict[str | None, Revision] = {}
    ids: dict[str, Revision] = {}
    for revision in (_read(f) for f in files if not f.name.startswith(("__init__", "."))):
        if rival := after.get(revision.follows) or ids.get(revision.id):
            raise MigrationError(
                f"{rival.file.name} and {revision.file.name} claim the same place in the history "
                f"of {module.name}.\nGive the later one a new `revision`, and the other's as its "
                "`down_revision`."
            )
        after[revision.follows] = ids[revision.id] = revision
    history: list[Revision] = []
    while following := after.pop(history[-1].id if history else None, None):
        history.append(following)
    for stray in after.values():
        raise MigrationError(
            f"{stray.file.name} follows `{stray.follows}`, which is not in the history of "
            f"{module.name}.\nSet its `down_revision` to the revision before it, or to None."
        )
    return history


def version_table(module: str) -> str:
    name = f"alembic_{module}"
    # PostgreSQL cuts names at 63 bytes, and Alembic names the table's key after it.
    if len(name.encode()) > 59:
        return f"alembic_{hashlib.sha256(module.encode()).hexdigest()[:32]}"
    return name


def current_revisions(connection: Connection, modules: list[str]) -> dict[str, str | None]:
    """Return the last revision that has run, for each of `modules`."""
    tables = set(inspect(connection).get_table_names())
    return {
        module: connection.scalar(select(table(name, column("version_num"))))
        if (name := version_table(module)) in tables
        else None
        for module in modules
    }


def _read(file: Path) -> Revision:
    found: dict[str, object] = {}
    try:
        statements = ast.parse(file.read_bytes()).body
    except (SyntaxError, ValueError, OSError) as error:
        raise MigrationError(f"{file.name} cannot be read: {error}.\nCorrect the file.") from None
    for statement in statements:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Constant(value)) | ast.AnnAssign(
                ast.Name(name), _, ast.Constant(value)
            ):
                found[name] = value
    revision, follows = found.get("revision"), found.get("down_revision", False)
    if not isinstance(revision, str) or not isinstance(follows, str | None):
        raise MigrationError(
            f"{file.name} does not say where it stands in the history.\n"
            'Give it lines such as `revision = "0002"` and `down_revision = "0001"` (or None).'
        )
    if not 0 < len(revision) <= _LONGEST_ID:
        raise MigrationError(
            f"The `revision` of {file.name} has {len(revision)} characters.\n"
            f"Give it between 1 and {_LONGEST_ID}."
        )
    return Revision(revision, follows, file)
