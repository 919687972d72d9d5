import importlib
from types import SimpleNamespace

import pytest
from sqlalchemy import Engine, text
from sqlalchemy.orm import Session

from forecourt import Raw
from forecourt_db import Transaction
from support.postgres import db_url, postgres_url  # noqa: F401

MODELS = """
from datetime import datetime
from sqlalchemy import ForeignKey, String
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
from forecourt_db import new_registry

class Base(DeclarativeBase):
    registry = new_registry()

class Note(Base):
    __tablename__ = "note"
    id: Mapped[int] = mapped_column(primary_key=True)
    text: Mapped[str] = mapped_column(String(40), unique=True)
    count: Mapped[int] = mapped_column(server_default="0")
    at: Mapped[datetime | None]

class Tag(Base):
    __tablename__ = "tag"
    id: Mapped[int] = mapped_column(primary_key=True)
    note_id: Mapped[int] = mapped_column(
        ForeignKey(Note.id, ondelete="CASCADE", deferrable=True, initially="DEFERRED")
    )
"""

MIGRATION = """
import sqlalchemy as sa
from alembic import op
from forecourt_db import UtcDateTime

revision = "0001"
down_revision = None

def upgrade():
    op.create_table(
        "note",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("text", sa.String(40), nullable=False),
        sa.Column("count", sa.Integer, nullable=False, server_default="0"),
        sa.Column("at", UtcDateTime),
        sa.UniqueConstraint("text", name="uq_note_text"),
    )
    key = sa.ForeignKey("note.id", ondelete="CASCADE", deferrable=True, initially="DEFERRED")
    op.create_table(
        "tag",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("note_id", sa.Integer, key, nullable=False),
    )
"""


@pytest.fixture
def files():
    """A project whose one module keeps notes."""
    return {
        "modules/notes/__init__.py": "",
        "modules/notes/etc/module.toml": 'depends = ["forecourt_db"]',
        "modules/notes/models.py": MODELS,
        "modules/notes/migrations/0001_notes.py": MIGRATION,
    }


class Notes(SimpleNamespace):
    """That project, installed. `get(work)` requests an action that calls `work(session, tx)`."""

    def get(self, work, **options):
        self.work = work
        return self.app.client.get("/", **options)

    def stored(self):
        with self.engine.connect() as connection:
            return list(connection.scalars(text("SELECT text FROM note ORDER BY id")))


@pytest.fixture
def start(forecourt_app, files):
    def start(url="", configure=lambda setup: None, **db):
        def wire(setup):
            @setup.route("/")
            def action(session: Session, transaction: Transaction):
                answer = notes.work(session, transaction)
                return answer if hasattr(answer, "headers") else Raw(str(answer))

            configure(setup)

        notes = Notes()
        notes.app = forecourt_app(files=files, config={"db": {"url": url, **db}}, configure=wire)
        notes.engine = notes.app.install().get(Engine)
        notes.objects = notes.app.bootstrap.object_manager()
        models = importlib.import_module("notes.models")
        notes.Note, notes.Tag = models.Note, models.Tag
        return notes

    return start


@pytest.fixture
def notes(start, db_url):  # noqa: F811
    return start(db_url)
