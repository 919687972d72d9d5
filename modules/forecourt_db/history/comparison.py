"""Compares a module's models with the database, by Alembic's rules."""

from __future__ import annotations

import importlib
import importlib.util
from typing import Any

from alembic.autogenerate import produce_migrations
from alembic.operations.ops import UpgradeOps
from alembic.runtime.migration import MigrationContext
from sqlalchemy import Connection, MetaData, Table, inspect


def models_of(module: str) -> list[MetaData]:
    """Return the metadata of the classes and tables in `<module>.models`, less other modules'."""
    if importlib.util.find_spec(f"{module}.models") is None:
        return []
    things = vars(importlib.import_module(f"{module}.models")).values()
    own: list[MetaData] = []
    foreign: list[MetaData] = []
    for thing in things:
        if isinstance(thing, type) and isinstance(getattr(thing, "metadata", None), MetaData):
            base = next(cls for cls in thing.__mro__ if "metadata" in vars(cls))
            is_own = base.__module__.partition(".")[0] == module
            (own if is_own else foreign).append(vars(base)["metadata"])
        elif isinstance(thing, MetaData):
            own.append(thing)
    return [metadata for metadata in dict.fromkeys(own) if metadata not in foreign]


def compare(connection: Connection, module: str) -> UpgradeOps:
    """Return the steps that would make the tables that a module declares match its models."""
    models: Any = models_of(module)
    if not models:
        return UpgradeOps([])
    tables = {table.name for metadata in models for table in metadata.tables.values()}

    def is_own(name: str | None, kind: str, parents: object) -> bool:
        return kind != "table" or name in tables

    views = set(inspect(connection).get_view_names())

    def is_no_view(item: object, name: str | None, kind: str, *rest: object) -> bool:
        return kind != "table" or name not in views

    options = {"include_name": is_own, "include_object": is_no_view}
    context = MigrationContext.configure(connection, opts=options)
    return produce_migrations(context, models).upgrade_ops or UpgradeOps([])


def describe(connection: Connection, module: str) -> list[str]:
    lines = []
    for found in compare(connection, module).as_diffs():
        for kind, *parts in found if isinstance(found, list) else [found]:
            names = [part if isinstance(part, str) else _name(part) for part in parts]
            lines.append(f"{module}: {kind.replace('_', ' ')} {'.'.join(filter(None, names))}")
    return lines


def _name(part: object) -> str:
    return part.name if isinstance(part, Table) else str(getattr(part, "name", None) or "")
