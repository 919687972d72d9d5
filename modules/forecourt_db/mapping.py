"""What a module declares its models with."""

from __future__ import annotations

from datetime import UTC, datetime

from sqlalchemy import DateTime, Dialect, MetaData, TypeDecorator
from sqlalchemy.orm import registry


class UtcDateTime(TypeDecorator[datetime]):
    """A point in time. It takes an aware datetime in any zone, and gives it back in UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        if value.utcoffset() is None:
            raise ValueError(f"{value} has no time zone. Give it one, as datetime.now(UTC) does.")
        return value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


def new_registry() -> registry:
    """Return the `registry` for one module's DeclarativeBase.

    It maps `datetime` to UtcDateTime, and names every constraint, so that a later migration can
    refer to it on either database.
    """
    names = {
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
    return registry(
        metadata=MetaData(naming_convention=names), type_annotation_map={datetime: UtcDateTime}
    )
