"""What a module declares its models with."""

from __future__ import annotations

import enum
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import DateTime, Dialect, Enum, MetaData, TypeDecorator
from sqlalchemy.orm import registry


class NaiveTime(ValueError):
    """The engine makes it a 400, since such a time usually comes with the request."""


class UtcDateTime(TypeDecorator[datetime]):
    """A point in time. It takes an aware datetime in any zone, and gives it back in UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        if value.utcoffset() is None:
            raise NaiveTime(f"The time {value} has no time zone. Give it one, such as UTC's Z.")
        return value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


def new_registry() -> registry:
    """Return the `registry` for one module's DeclarativeBase.

    It maps `datetime` to UtcDateTime and an Enum to a string, and names every constraint, so that
    one migration serves both databases.
    """
    names = {
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
    types: dict[Any, Any] = {
        datetime: UtcDateTime,
        enum.Enum: Enum(enum.Enum, native_enum=False, length=64),
    }
    return registry(metadata=MetaData(naming_convention=names), type_annotation_map=types)
