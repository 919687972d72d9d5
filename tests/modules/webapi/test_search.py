import enum
import uuid
from datetime import UTC, datetime
from decimal import Decimal

import pytest
import sqlalchemy as sa
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from forecourt_db import new_registry
from forecourt_webapi import Filter, InvalidInput, SearchCriteria
from support.postgres import db_url  # noqa: F401


class Kind(enum.Enum):
    CUP = "cup"
    POT = "pot"


class Base(DeclarativeBase):
    registry = new_registry()


class Thing(Base):
    __tablename__ = "thing"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str | None] = mapped_column(sa.String(12))
    price: Mapped[Decimal] = mapped_column(sa.Numeric(6, 2))
    kind: Mapped[Kind]
    made: Mapped[datetime]
    code: Mapped[uuid.UUID]
    cost: Mapped[int] = mapped_column(default=0)


FIELDS = {name: getattr(Thing, name) for name in ("id", "name", "price", "kind", "made", "code")}
ROWS = [(4, "Mug", 5), (3, "50% off", 20), (2, "mug_2", 5), (1, None, 100)]
FOUND = [
    (("price", "gt", "5"), [1, 3]),
    (("price", "le", "20.00"), [2, 3, 4]),
    (("price", "lt", "1e30"), [1, 2, 3, 4]),
    (("name", "contains", "MUG"), [2, 4]),
    (("name", "contains", "%"), [3]),
    (("name", "starts_with", "mug_"), [2]),
    (("name", "eq", "' OR 1=1 -- and more"), []),
    (("name", "ne", "Mug"), [1, 2, 3]),
    (("name", "null"), [1]),
    (("name", "not_in", None, ["Mug"]), [1, 2, 3]),
    (("id", "in", None, ["1", "4", "9000000000"]), [1, 4]),
    (("id", "in"), []),
    (("kind", "eq", "pot"), [1, 3]),
    (("made", "ge", "2024-01-03T01:00:00+01:00"), [3, 4]),
    (("code", "eq", str(uuid.UUID(int=2))), [2]),
]
REFUSED = [
    (("cost", "eq", "0"), "field"),
    (("price", "eq", "NaN"), "value"),
    (("price", "contains", "1"), "op"),
    (("id", "eq", "9" * 30), "value"),
    (("id", "in", None, ["1", "x"]), "values[1]"),
    (("id", "eq"), "value"),
    (("kind", "eq", "jug"), "value"),
    (("name", "eq", "\0"), "value"),
    (("made", "eq", "0001-01-01T00:00:00+01:00"), "value"),
]


@pytest.fixture
def search(forecourt_app, db_url):  # noqa: F811
    app = forecourt_app(modules=["forecourt_db"], config={"db": {"url": db_url}}).install()
    objects = app.bootstrap.object_manager()
    Base.metadata.create_all(objects.get(sa.Engine))
    with objects.scope():
        session = objects.get(Session)
        for id, name, price in ROWS:
            kind, made = list(Kind)[id % 2], datetime(2024, 1, id, tzinfo=UTC)
            code = uuid.UUID(int=id)
            session.add(Thing(id=id, name=name, price=price, kind=kind, made=made, code=code))

        def run(query=None, **criteria):
            query = sa.select(Thing) if query is None else query
            return SearchCriteria(**criteria).apply(session, query, FIELDS)

        yield run


def ids(result):
    return [thing.id for thing in result.items]


def test_filters_compare_by_the_type_of_the_column(search):
    for condition, expected in FOUND:
        assert ids(search(filters=[Filter(*condition)])) == expected, condition
    either = [Filter("id", "eq", "1"), Filter("name", "contains", "mug")]
    assert ids(search(filters=[Filter("id", "lt", "4")], any_of=either)) == [1, 2]


def test_a_field_that_is_not_allowed_or_a_wrong_value_is_named(search):
    for condition, part in REFUSED:
        with pytest.raises(InvalidInput) as raised:
            search(filters=[Filter(*condition)], sort=["-cost"])
        assert list(raised.value.fields) == [f"filters[0].{part}", "sort[0]"]


def test_pages_follow_a_total_order_and_one_past_the_end_is_empty_with_the_true_total(search):
    pages = [search(sort=["-price"], page=page, page_size=3) for page in (1, 2, 3, 2**63 - 1)]
    assert [ids(page) for page in pages] == [[1, 3, 2], [4], [], []]
    assert {page.total for page in pages} == {4}


def test_a_query_may_select_columns_and_have_an_order_of_its_own(search):
    assert search(sa.select(Thing.id).order_by(Thing.id.desc()), page_size=2).items == [4, 3]
    rows = search(sa.select(Thing.id, Thing.name), sort=["-id"], page_size=1).items
    assert rows == [(4, "Mug")]
