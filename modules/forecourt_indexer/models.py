"""The indexer's tables."""

from datetime import datetime

from sqlalchemy import BigInteger, Index, Integer, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class StateRow(Base):
    """Only the holder of an indexer's lease writes its row."""

    __tablename__ = "indexer_state"

    name: Mapped[str] = mapped_column(Text, primary_key=True)
    status: Mapped[str] = mapped_column(Text)
    """One of "idle", "running" and "error"."""
    built_at: Mapped[datetime | None]
    failed_at: Mapped[datetime | None]
    error: Mapped[str] = mapped_column(Text, default="")


class ChangeRow(Base):
    __tablename__ = "indexer_change"
    __table_args__ = (Index(None, "indexer", "id"),)

    id: Mapped[int] = mapped_column(BigInteger().with_variant(Integer, "sqlite"), primary_key=True)
    indexer: Mapped[str] = mapped_column(Text)
    record: Mapped[str | None] = mapped_column(Text)
    """A record's id as JSON, or None for every record."""
