"""The tables of stored files."""

from datetime import datetime

from sqlalchemy import BigInteger, LargeBinary, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class FileRow(Base):
    """A deleted file keeps its row, so that every machine can tell that its copy must go."""

    __tablename__ = "media_file"

    path: Mapped[str] = mapped_column(Text, primary_key=True)
    key: Mapped[str | None] = mapped_column(Text)
    """Names one version's content in its storage. None once the file is deleted."""
    storage: Mapped[str] = mapped_column(Text)
    content_type: Mapped[str] = mapped_column(Text)
    size: Mapped[int] = mapped_column(BigInteger)
    updated_at: Mapped[datetime]


class ContentRow(Base):
    __tablename__ = "media_content"

    key: Mapped[str] = mapped_column(Text, primary_key=True)
    data: Mapped[bytes] = mapped_column(LargeBinary)
