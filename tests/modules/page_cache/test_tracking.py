"""A module's own models, with no invalidation code."""

import pytest
from sqlalchemy import Engine, ForeignKey, delete, func, insert, or_, select, text, update
from sqlalchemy.orm import (
    DeclarativeBase,
    Mapped,
    Session,
    aliased,
    joinedload,
    mapped_column,
    relationship,
    selectinload,
)

from forecourt import ObjectManager, Raw
from forecourt_db import Transaction, new_registry
from forecourt_page_cache import CacheTags


class Base(DeclarativeBase):
    registry = new_registry()


class Item(Base):
    __tablename__ = "item"
    id: Mapped[int] = mapped_column(primary_key=True)
    sku: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    notes: Mapped[list["Note"]] = relationship(
        cascade="all, delete-orphan", passive_deletes=True, order_by="Note.id"
    )
    labels: Mapped[list["Label"]] = relationship(secondary="item_label")


class Note(Base):
    __tablename__ = "note"
    id: Mapped[int] = mapped_column(primary_key=True)
    item_id: Mapped[int] = mapped_column(ForeignKey(Item.id, ondelete="CASCADE"))
    text: Mapped[str]


class Label(Base):
    __tablename__ = "label"
    id: Mapped[int] = mapped_column(primary_key=True)


class ItemLabel(Base):
    __tablename__ = "item_label"
    item_id: Mapped[int] = mapped_column(ForeignKey(Item.id, ondelete="CASCADE"), primary_key=True)
    label_id: Mapped[int] = mapped_column(ForeignKey(Label.id), primary_key=True)


def rows(query):
    return lambda session: session.execute(query).all()


def notes(option=None):
    def read(session):
        query = select(Item).filter_by(id=1).options(*[option] if option else [])
        items = session.scalars(query).unique()
        return [note.text for item in items for note in item.notes]

    return read


Twin = aliased(Item)
READS = {
    "one": lambda session: getattr(session.get(Item, 1), "name", None),
    "two": lambda session: getattr(session.get(Item, 2), "name", None),
    "absent": rows(select(Item.name).where(Item.sku == "C")),
    "by_sku": rows(select(Item.name).where(Item.sku == "A", Item.name != "")),
    "some": rows(select(Item.name).where(Item.id.in_([1, 3])).order_by(Item.id)),
    "either": rows(select(Item.name).where(or_(Item.id == 2, Item.name == "z")).order_by(Item.id)),
    "listing": rows(select(Item.name).order_by(Item.id)),
    "count": rows(select(func.count()).select_from(Item)),
    "twins": rows(select(Twin.name).where(Item.id == 2, Twin.id < Item.id)),
    "nested": rows(select(Item.id, select(func.max(Note.text)).scalar_subquery()).filter_by(id=2)),
    "union": rows(select(Item.name).filter_by(id=2).union(select(Note.text)).order_by("name")),
    "left": rows(select(Item.name, Note.text).outerjoin(Note, Note.id == 2).where(Item.id == 2)),
    "left_of": rows(select(Item.name).outerjoin(Note, Item.id == 2).order_by(Item.id)),
    "lazy": notes(),
    "joined": notes(joinedload(Item.notes)),
    "selectin": notes(selectinload(Item.notes)),
    "notes": rows(select(Note.text).where(Note.item_id == 1).order_by(Note.id)),
    "labelled": rows(select(func.count()).select_from(select(Item).join(Item.labels).subquery())),
    "labels": lambda s: [x.id for i in s.scalars(select(Item).filter_by(id=1)) for x in i.labels],
}
RAW = "UPDATE item SET name = 'raw' WHERE id = 1"
WRITES = {
    "edit": lambda s: setattr(s.get(Item, 1), "name", "z"),
    "insert": lambda s: s.add(Item(id=3, sku="C", name="c")),
    "leave a key": lambda s: setattr(s.get(Item, 3), "sku", "D"),
    "expression": lambda s: setattr(s.get(Item, 3), "sku", func.upper("c")),
    "delete": lambda s: s.delete(s.get(Item, 3)),
    "child": lambda s: s.get(Item, 1).notes.append(Note(id=2, text="y")),
    "move a child": lambda s: setattr(s.get(Note, 2), "item_id", 2),
    "orphan": lambda s: s.get(Item, 1).notes.pop(),
    "link": lambda s: s.get(Item, 1).labels.append(s.get(Label, 1)),
    "statement": lambda s: s.execute(update(Item).values(name="all")),
    "many": lambda s: s.execute(insert(Note), [{"id": 5, "item_id": 1, "text": "zz"}]),
    "raw": lambda s: s.execute(text(RAW)),
    "driver": lambda s: s.connection().exec_driver_sql("/* x */ delete from item_label"),
    "cascade": lambda s: s.delete(s.get(Item, 1)),
    "delete all": lambda s: s.execute(delete(Item)),
}


@pytest.fixture
def catalog(shop, db_url):
    reads = dict(READS)

    def configure(setup):
        @setup.route("/<name>")
        def page(name: str, session: Session):
            return Raw(repr(reads[name](session)), headers={"Cache-Control": "public, max-age=60"})

        setup.middleware(Preload)

    made = shop(modules=["forecourt_page_cache", "forecourt_db"], configure=configure, url=db_url)
    made.reads = reads
    Base.metadata.create_all(made.app.get(Engine))
    with made.using(Session) as session:
        session.add(Item(id=1, sku="A", name="a", notes=[Note(id=1, text="x")]))
        session.add_all([Item(id=2, sku="B", name="b"), Label(id=1)])
    return made


class Preload:
    def __init__(self, session: Session):
        self.session = session

    def process(self, request, handler):
        self.kept = self.session.get(Item, 1) if "preload" in request.args else None
        return handler(request)


def rename(catalog, id, name):
    with catalog.using(Session) as session:
        session.get(Item, id).name = name


def test_no_kind_of_write_leaves_any_kind_of_read_stale(catalog):
    urls = [f"/{name}" for name in READS]
    for how, write in WRITES.items():
        catalog.warm(*urls)
        with catalog.using(Session) as session:
            held = session.get(Item, 1)  # The session itself holds objects only weakly.
            write(session)
            del held
        with catalog.using(Session) as session:
            expected = {name: repr(read(session)) for name, read in READS.items()}
        assert {name: catalog.get(f"/{name}").text for name in READS} == expected, how


def test_pages_that_read_other_rows_stay_cached(catalog):
    urls = [f"/{name}" for name in ("one", "absent", "by_sku", "some", "lazy", "selectin", "notes")]
    catalog.warm("/two", *urls)
    with catalog.using(Session) as session:
        session.get(Item, 2).name = "z"
        session.add_all([Item(id=4, sku="D", name="d"), Note(id=9, item_id=2, text="")])
        session.add_all(Item(id=n, sku=str(n), name="") for n in range(10, 20))
    assert [url for url in ["/two", *urls] if not catalog.is_hit(url)] == ["/two"]


def test_only_a_commit_drops_pages_whoever_makes_it(catalog):
    catalog.warm("/one", "/two")
    with pytest.raises(KeyError), catalog.using(Session) as session:
        session.execute(text(RAW))
        raise KeyError
    rename(catalog, 2, "z")
    assert catalog.is_hit("/one")
    with catalog.app.get(Engine).begin() as connection:
        connection.execute(text(RAW))
    assert catalog.get("/one").text == "'raw'"
    with catalog.using(Transaction, area="frontend") as transaction, transaction.separate() as own:
        own.get(Item, 1).name = "separate"
    assert catalog.get("/one").text == "'separate'"
    with catalog.using(Session) as session, session.begin_nested():
        session.get(Item, 1).name = "nested"
    assert catalog.get("/one").text == "'nested'"
    with catalog.app.get(Engine).connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT").execute(text(RAW))
    assert catalog.get("/one").text == "'raw'"
    with catalog.app.get(Engine).connect() as connection:
        assert connection.scalar(text("SELECT count(*) FROM page_cache_backlog")) == 0


def test_an_edit_that_commits_during_a_render_leaves_no_stale_entry(catalog):
    other, names = catalog.again(), ["newer"]

    def interrupted(session):
        name = session.get(Item, 1).name
        while names:
            rename(other, 1, names.pop())
        return name

    catalog.reads["slow"] = interrupted
    response = catalog.get("/slow")
    assert (response.text, response.headers["Cache-Status"].endswith("meanwhile")) == ("'a'", True)
    assert catalog.get("/slow").text == "'newer'"
    assert catalog.is_hit("/slow")


def test_what_outer_middleware_or_an_inner_scope_loaded_counts_as_read(catalog):
    def inner(session):
        objects = catalog.app.get(ObjectManager)
        with objects.scope():
            return objects.get(Session).get(Item, 1).name

    catalog.reads["inner"] = inner
    catalog.warm("/one?preload", "/inner")
    rename(catalog, 1, "z")
    assert catalog.get("/one?preload").text == catalog.get("/inner").text == "'z'"


def test_a_writer_that_holds_an_old_key_still_drops_the_page(catalog):
    catalog.reads["moved"] = lambda s: s.scalars(select(Item).filter_by(sku="M")).one().name
    with catalog.using(Session) as slow:
        item = slow.get(Item, 1)
        with catalog.again().using(Session) as quick:
            quick.get(Item, 1).sku = "M"
        catalog.warm("/moved")
        item.name = "late"
    assert catalog.get("/moved").text == "'late'"


def test_sql_that_cannot_be_tracked_is_not_stored_unless_it_is_tagged(catalog):
    sql = text("SELECT name FROM item WHERE id = 1")

    def tagged(session):
        catalog.app.get(CacheTags).add("names")
        return session.scalar(sql, execution_options={"track_for_cache": False})

    opaque = {
        "text": rows(sql),
        "fragment": rows(select(Item.name).where(text("id = 1"))),
        "from_text": rows(select(Item).from_statement(text("SELECT * FROM item"))),
        "driver": lambda session: session.connection().exec_driver_sql("SELECT 1").all(),
        "function": rows(select(func.random())),
    }
    catalog.reads.update(opaque, tagged=tagged)
    for name in opaque:
        assert catalog.get(f"/{name}").headers["Cache-Status"].endswith("untracked-sql"), name
    catalog.warm("/tagged")
    with catalog.using(CacheTags) as tags:
        tags.invalidate("names")
    assert not catalog.is_hit("/tagged")
