"""The scheduler's tables."""

from datetime import datetime

from sqlalchemy import BigInteger, Index, Integer, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from forecourt_db import new_registry


class Base(DeclarativeBase):
    registry = new_registry()


class RunRow(Base):
    __tablename__ = "cron_run"
    __table_args__ = (Index(None, "status", "job"),)

    id: Mapped[int] = mapped_column(BigInteger().with_variant(Integer, "sqlite"), primary_key=True)
    job: Mapped[str] = mapped_column(Text)
    status: Mapped[str] = mapped_column(Text)
    scheduled_at: Mapped[datetime]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    host: Mapped[str] = mapped_column(Text, default="")
    message: Mapped[str] = mapped_column(Text, default="")


class PlanRow(Base):
    """The minute up to which a job's runs have been recorded. It outlives the history."""

    __tablename__ = "cron_plan"

    job: Mapped[str] = mapped_column(Text, primary_key=True)
    until: Mapped[datetime]
