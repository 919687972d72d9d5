"""The table of invalidations that are committed, and may not have reached the store yet."""

from __future__ import annotations

from sqlalchemy import JSON, String
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class BacklogRow(Base):
    __tablename__ = "page_cache_backlog"

    id: Mapped[str] = mapped_column(String(32), primary_key=True)
    tags: Mapped[list[str]] = mapped_column(JSON)
