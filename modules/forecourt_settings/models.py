"""The table of stored values."""

from sqlalchemy import String, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry

GLOBAL = ""
"""Stands for "no site" in the key, where NULL would allow two rows for one setting."""
LONGEST_KEY = 255


class Base(DeclarativeBase):
    registry = new_registry()


class StoredValue(Base):
    __tablename__ = "setting"

    site: Mapped[str] = mapped_column(String(255), primary_key=True)
    key: Mapped[str] = mapped_column(String(LONGEST_KEY), primary_key=True)
    value: Mapped[str] = mapped_column(Text)
    """JSON, with a decimal as a string."""
