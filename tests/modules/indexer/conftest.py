import contextlib
import importlib

import pytest
from sqlalchemy import text
from sqlalchemy.orm import Session

from forecourt_indexer import Indexers
from support.postgres import db_url  # noqa: F401
from support.processes import spawn  # noqa: F401

MODELS = """
from sqlalchemy import ForeignKey
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship
from forecourt_db import new_registry

class Base(DeclarativeBase):
    registry = new_registry()

class Book(Base):
    __tablename__ = "book"
    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]
    tags: Mapped[list["Tag"]] = relationship(cascade="all, delete-orphan")

class Tag(Base):
    __tablename__ = "tag"
    name: Mapped[str] = mapped_column(primary_key=True)
    book_id: Mapped[int] = mapped_column(ForeignKey(Book.id))

class Entry(Base):
    __tablename__ = "entry"
    kind: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[int] = mapped_column(primary_key=True)
    text: Mapped[str]
"""

MIGRATION = """
from alembic import op
from acme.models import Base
revision = "0001"
down_revision = None
def upgrade() -> None:
    Base.metadata.create_all(op.get_bind())
    op.execute("INSERT INTO book (title) VALUES ('emma'), ('ulysses')")
"""

INDEXES = """
import time
from dataclasses import dataclass
from sqlalchemy import delete, select
from sqlalchemy.orm import Session
from acme.models import Book, Entry
from forecourt import Project

@dataclass
class Titles:
    session: Session
    project: Project
    kind = "titles"

    def rebuild(self, progress):
        self.session.execute(delete(Entry).where(Entry.kind == self.kind))
        rows = self.source()
        for done, (id, text) in enumerate(rows.items(), 1):
            self.add(id, text)
            progress(done, len(rows))
            self.pause()

    def update(self, ids):
        with (self.project.root / f"{self.kind}.calls").open("a") as file:
            print(sorted(ids), file=file)
        self.session.execute(delete(Entry).where(Entry.kind == self.kind, Entry.id.in_(ids)))
        for id, text in self.source().items():
            if id in ids:
                self.add(id, text)

    def source(self):
        books = self.session.scalars(select(Book))
        return {b.id: " ".join([b.title, *(t.name for t in b.tags)]).upper() for b in books}

    def add(self, id, text):
        if (self.project.root / f"{self.kind}.broken").exists():
            raise LookupError("out of ink")
        self.session.add(Entry(kind=self.kind, id=id, text=text))
        self.session.flush()

    def pause(self):
        deadline = time.monotonic() + 120
        while (self.project.root / "pause").exists() and time.monotonic() < deadline:
            (self.project.root / "paused").touch()
            time.sleep(0.02)

class Initials(Titles):
    kind = "initials"
    def source(self):
        entries = self.session.scalars(select(Entry).where(Entry.kind == "titles"))
        return {entry.id: entry.text[0] for entry in entries}
"""

DECLARED = """
[indexers.initials]
class = "acme.indexes:Initials"
depends = ["titles"]

[indexers.titles]
class = "acme.indexes:Titles"
watch = { "acme.models:Book" = "id", "acme.models:Tag" = "book_id" }
"""


class Library:
    def __init__(self, app):
        self.app, self.root = app, app.root
        self.objects = app.bootstrap.object_manager("frontend")
        models = importlib.import_module("acme.models")
        self.Book, self.Tag = models.Book, models.Tag

    @contextlib.contextmanager
    def using(self, cls):
        with self.objects.scope():
            yield self.objects.get(cls)

    def retitle(self, id, title):
        with self.using(Session) as session:
            session.get(self.Book, id).title = title

    def index(self, kind="titles"):
        with self.using(Session) as session:
            query = text("SELECT text FROM entry WHERE kind = :kind ORDER BY id")
            return session.scalars(query, {"kind": kind}).all()

    def calls(self, kind="titles"):
        file = self.root / f"{kind}.calls"
        return file.read_text().splitlines() if file.exists() else []

    def states(self):
        with self.using(Indexers) as indexers:
            return {state.name: state for state in indexers.status()}

    def statuses(self):
        return [state.status for state in self.states().values()]

    def run(self, method, *arguments):
        with self.using(Indexers) as indexers:
            return [(each.name, each.status) for each in getattr(indexers, method)(*arguments)]


@pytest.fixture
def indexer_files():
    def files(own="", url="", config=""):
        return {
            "etc/config.toml": f'[db]\nurl = "{url}"\n{config}',
            "etc/indexer.toml": own,
            "modules/acme/__init__.py": "",
            "modules/acme/models.py": MODELS,
            "modules/acme/indexes.py": INDEXES,
            "modules/acme/migrations/0001_books.py": MIGRATION,
            "modules/acme/etc/module.toml": 'depends = ["forecourt_indexer"]',
            "modules/acme/etc/indexer.toml": DECLARED,
        }

    return files


@pytest.fixture
def library(forecourt_app, indexer_files, db_url):  # noqa: F811
    def make(own="", config="", **options):
        return Library(forecourt_app(files=indexer_files(own, db_url, config), **options).install())

    return make
