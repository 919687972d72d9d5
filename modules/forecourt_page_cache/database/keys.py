"""The tags that reads and writes of a table agree on.

A write drops the tag of each key of each row that it changes, with the old values and the new. So
a read by key needs only that key's tag, whether or not it found a row. Any other read takes the
tag of the whole table.
"""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

from sqlalchemy import Column, Enum, Integer, String, Table, UniqueConstraint, Uuid

Key = tuple[Column[Any], ...]


def whole(table: str) -> str:
    """Dropped by every write."""
    return f"db:{table.lower()}"


def unknown_rows(table: str) -> str:
    """Dropped by a write whose rows are not known."""
    return f"{whole(table)}:*"


def cascading(table: str) -> str:
    """Dropped by a write that the database may pass on, along foreign keys, to other tables."""
    return f"{whole(table)}:cascade"


def all_of(table: str) -> set[str]:
    return {whole(table), unknown_rows(table), cascading(table)}


def row_tag(key: Key, values: Sequence[Any]) -> str | None:
    """Return None if the database might take one of `values` for equal to some other value."""
    parts = []
    for column, value in zip(key, values, strict=True):
        if value is not None and type(value) is not _plain_type(column):
            return None
        parts.append((column.name, str(value).casefold().rstrip()))
    digest = blake2b(ascii(parts).encode(), digest_size=6).hexdigest()
    return f"{whole(key[0].table.name)}:{digest}"


def keys_of(table: Table) -> list[Key]:
    """Return what rows are looked up by: each start of each index. The narrowest come first."""
    unique = [table.primary_key, *(c for c in table.constraints if isinstance(c, UniqueConstraint))]
    indexes = [(tuple(each.columns), True) for each in unique]
    indexes += [(tuple(index.columns), bool(index.unique)) for index in table.indexes]
    indexes += [(tuple(each.columns), False) for each in table.foreign_key_constraints]
    ranks: dict[tuple[str, ...], bool] = {}
    for columns, is_unique in indexes:
        for length, column in enumerate(columns, 1):
            if _plain_type(column) is None:
                break
            names = tuple(sorted(each.key for each in columns[:length]))
            ranks[names] = ranks.get(names, False) or (is_unique and length == len(columns))
    ordered = sorted(ranks, key=lambda names: (not ranks[names], -len(names), names))
    return [tuple(table.c[name] for name in names) for names in ordered]


def parents_of(table: Table) -> set[str]:
    """Return the tables whose changes the database passes on to this one by itself."""
    found: set[Table] = set()
    pending = [table]
    while pending:
        for link in pending.pop().foreign_key_constraints:
            actions = {(action or "").upper() for action in (link.ondelete, link.onupdate)}
            if actions - {"", "RESTRICT", "NO ACTION"} and link.referred_table not in found:
                found.add(link.referred_table)
                pending.append(link.referred_table)
    return {parent.name for parent in found}


def _plain_type(column: Column[Any]) -> type | None:
    kind = column.type
    if column.onupdate is not None or column.server_onupdate is not None:
        return None
    if isinstance(kind, Integer):
        return int
    if isinstance(kind, Uuid) and kind.as_uuid:
        return uuid.UUID
    if isinstance(kind, String) and not isinstance(kind, Enum) and not kind.collation:
        return str
    return None
