"""The database's part of /_health/ready."""

from __future__ import annotations

from sqlalchemy import Engine, literal, select


class Ping:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def check(self) -> None:
        with self._engine.connect() as connection:
            connection.execute(select(literal(1)))
