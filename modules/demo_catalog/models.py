"""The catalog's tables."""

from decimal import Decimal

from sqlalchemy import Numeric, String, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class Product(Base):
    __tablename__ = "catalog_product"

    sku: Mapped[str] = mapped_column(String(64), primary_key=True)
    name: Mapped[str] = mapped_column(String(255))
    price: Mapped[Decimal] = mapped_column(Numeric(10, 2))
    description: Mapped[str] = mapped_column(Text, default="")
    picture: Mapped[str | None] = mapped_column(String(255))
    """A path under /media/, such as "catalog/a1.png"."""


class Seed(Base):
    """A row says that sample data was added, so that what is deleted stays deleted."""

    __tablename__ = "catalog_seed"

    name: Mapped[str] = mapped_column(String(64), primary_key=True)
