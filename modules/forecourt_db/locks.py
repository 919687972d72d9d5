"""A lock by name, for work that has no row to lock yet."""

from __future__ import annotations

import hashlib

from sqlalchemy import Connection
from sqlalchemy.orm import Session

from forecourt_db.statements import FOR_UPDATE


def lock(session: Session | Connection, name: str) -> None:
    """Wait until no other transaction has locked `name`, and hold it until this one ends.

    On SQLite every name stands for the one write lock.
    """
    connection = session.connection() if isinstance(session, Session) else session
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"SELECT 1 {FOR_UPDATE}").close()
    else:
        key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({key}) {FOR_UPDATE}").close()
