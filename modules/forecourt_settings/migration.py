"""Changes stored values from within a module's migration."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import msgspec
from sqlalchemy import Connection, column, delete, insert, select, table, update

from forecourt_settings.models import GLOBAL


class SettingsMigration:
    """Take it as a parameter of a migration's `upgrade`. It writes in that transaction.

    Values are as JSON has them, and are not held to today's declarations, which an old migration
    may no longer match.
    """

    def __init__(self) -> None:
        self._table = table("setting", column("site"), column("key"), column("value"))

    def add(self, key: str, value: object, site: str | None = None) -> None:
        """Store a value, unless one is stored there already."""
        if (site or GLOBAL) not in self._values(key):
            row = {"site": site or GLOBAL, "key": key, "value": msgspec.json.encode(value).decode()}
            self._connection.execute(insert(self._table).values(row))

    def rename(self, old: str, new: str) -> None:
        """Move the values of all sites to another key. Raises rather than overwrite one."""
        if both := sorted(self._values(old).keys() & self._values(new).keys()):
            where = f"for the site `{both[0]}`" if both[0] else "globally"
            raise ValueError(f"Both `{old}` and `{new}` are stored {where}. Delete one first.")
        self._connection.execute(
            update(self._table).where(self._table.c.key == old).values(key=new)
        )

    def update(self, key: str, change: Callable[[Any], object]) -> None:
        """Replace each site's value with what `change` returns for it; None removes it."""
        values = self._values(key)
        self.delete(key)
        for site, text in values.items():
            if (value := change(msgspec.json.decode(text))) is not None:
                self.add(key, value, site)

    def delete(self, key: str) -> None:
        """Remove the values of all sites."""
        self._connection.execute(delete(self._table).where(self._table.c.key == key))

    def _values(self, key: str) -> dict[str, str]:
        columns = self._table.c
        rows = self._connection.execute(
            select(columns.site, columns.value).where(columns.key == key)
        )
        return {row.site: row.value for row in rows}

    @property
    def _connection(self) -> Connection:
        from alembic import op  # Only here, as a worker has no use for Alembic.

        return op.get_bind()
