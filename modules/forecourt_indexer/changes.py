"""The change log.

Entries are deleted as they are dealt with. A cursor would not do: PostgreSQL hands out ids in one
order and commits them in another.
"""

from __future__ import annotations

import json
from collections.abc import Iterable

from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Session

from forecourt_indexer.models import ChangeRow

Id = int | str


def plain(ids: Iterable[object]) -> list[Id]:
    """Return distinct ids in the form in which they come out of the log."""
    if isinstance(ids, str):
        raise TypeError(f"Give a list of ids, such as [{ids!r}].")
    return list(dict.fromkeys(each if isinstance(each, int) else str(each) for each in ids))


def note(session: Session, name: str, ids: Iterable[object] | None) -> None:
    """Log records as changed; with None, all of them."""
    records = [None] if ids is None else [json.dumps(each) for each in plain(ids)]
    if records:
        # On the connection, as this is also called in the middle of a flush.
        rows = [{"indexer": name, "record": record} for record in records]
        session.connection().execute(insert(ChangeRow), rows)


def backlog(session: Session, name: str) -> tuple[int, bool]:
    """Return how many records are logged, and whether a rebuild is asked for."""
    query = select(func.count(ChangeRow.record), func.count()).where(ChangeRow.indexer == name)
    records, entries = session.execute(query).one()
    return records, entries > records


def take(session: Session, name: str, most: int) -> list[Id]:
    """Remove the oldest records from the log, and return their ids."""
    oldest = (
        select(ChangeRow.id)
        .where(ChangeRow.indexer == name, ChangeRow.record.is_not(None))
        .order_by(ChangeRow.id)
        .limit(most)
    )
    taken = delete(ChangeRow).where(ChangeRow.id.in_(oldest)).returning(ChangeRow.record)
    return plain(json.loads(str(record)) for record in session.connection().scalars(taken).all())


def clear(session: Session, name: str) -> None:
    session.connection().execute(delete(ChangeRow).where(ChangeRow.indexer == name))
