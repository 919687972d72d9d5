"""The blog's posts. The HTML cache follows this table with no code of ours."""

from __future__ import annotations

from datetime import date

from sqlalchemy import String, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class Post(Base):
    __tablename__ = "blog_post"

    language: Mapped[str] = mapped_column(String(16), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    day: Mapped[date]
    title: Mapped[str] = mapped_column(String(255))
    text: Mapped[str] = mapped_column(Text)
