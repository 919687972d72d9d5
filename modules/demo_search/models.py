"""The search index, and the sitemap."""

from sqlalchemy import String, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class Term(Base):
    """A word of a product, or the start of one, and how much finding it there counts."""

    __tablename__ = "search_term"

    term: Mapped[str] = mapped_column(String(32), primary_key=True)
    sku: Mapped[str] = mapped_column(String(64), primary_key=True, index=True)
    weight: Mapped[int]


class Sitemap(Base):
    """Kept in the database, as the job runs on one machine and any may be asked for it."""

    __tablename__ = "search_sitemap"

    name: Mapped[str] = mapped_column(String(64), primary_key=True)
    xml: Mapped[str] = mapped_column(Text)
