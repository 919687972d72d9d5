"""Lists and forms over the columns and constraints that an ordinary table has."""

from datetime import UTC, datetime, time
from decimal import Decimal

import pytest
from sqlalchemy.orm import Session

from support.admin import Visitor

FILES = {
    "modules/acme/etc/module.toml": 'depends = ["forecourt_db"]',
    "modules/acme/etc/admin/routes.toml": 'front_name = "acme"',
    "modules/acme/models.py": """
        import enum
        from datetime import datetime, time
        from decimal import Decimal
        from sqlalchemy import CheckConstraint, ForeignKey
        from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship
        from forecourt_db import new_registry

        class Base(DeclarativeBase):
            registry = new_registry()

        class State(enum.Enum):
            OPEN = "in use"
            SHUT = "<shut>"

        class Room(Base):
            __tablename__ = "room"
            __table_args__ = (CheckConstraint("seats >= 0", name="seats"),)
            id: Mapped[int] = mapped_column(primary_key=True)
            name: Mapped[str] = mapped_column(unique=True)
            seats: Mapped[int]
            rate: Mapped[Decimal | None]
            cleaned: Mapped[datetime | None]
            opens: Mapped[time | None]
            lit: Mapped[bool] = mapped_column(default=False)
            state: Mapped[State] = mapped_column(default=State.OPEN)
            hall_id: Mapped[int | None] = mapped_column(ForeignKey("room.id"))
            hall: Mapped["Room | None"] = relationship(remote_side=id)
    """,
    "modules/acme/migrations/0001_rooms.py": """
        from datetime import UTC, datetime, time
        from decimal import Decimal
        from alembic import op
        from acme.models import Room, State

        revision = "0001"
        down_revision = None

        def upgrade():
            Room.__table__.create(op.get_bind())
            add = Room.__table__.insert().values
            run = op.get_bind().execute
            cleaned = datetime(2027, 1, 2, 3, 4, 5, 678, UTC)
            run(add(name="Oak", seats=4, rate=Decimal("12.345"), cleaned=cleaned,
                    opens=time(8, 0, 30)))
            run(add(name="Elm", seats=0, lit=True, state=State.SHUT, hall_id=1))
    """,
    "modules/acme/controllers/admin/room.py": """
        from dataclasses import dataclass
        from sqlalchemy import select
        from sqlalchemy.orm import Session
        from wtforms import DateTimeLocalField, DecimalField, IntegerField, StringField, TimeField
        from wtforms.validators import Optional
        from acme.models import Room, State
        from forecourt import Action, Request
        from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage

        class RoomForm(Form):
            name = StringField("Name")
            seats = IntegerField("Seats", [Optional()])
            rate = DecimalField("Rate", [Optional()])
            cleaned = DateTimeLocalField("Cleaned", [Optional()])
            opens = TimeField("Opens", [Optional()])

        @dataclass
        class _Rooms(Action):
            access = "acme.rooms"
            admin: Admin
            session: Session

        class Index(_Rooms):
            def execute(self, plain: bool):
                columns = [
                    Column("name"),
                    Column("rate"),
                    Column("hall.name"),
                    Column("state", choices=list(State)),
                    Column("lit", choices=[True, False]),
                    Column("seats", choices=[0, 4], search=True),
                ]
                rows = self.session.scalars(select(Room)).all() if plain else select(Room)
                bulk = [Button("Delete", Delete)]
                return ListPage("Rooms", rows, columns, link=Edit, bulk=bulk, sort="name")

        class Edit(_Rooms):
            methods = ("GET", "POST")

            def execute(self, request: Request, flush: bool, id: int | None = None):
                room = Room() if id is None else self.session.get(Room, id)
                form = RoomForm(request, room)
                if form.accepted():
                    with form.catching():
                        form.populate_obj(room)
                        self.session.add(room)
                        if flush:
                            self.session.flush()
                        return self.admin.done("Saved.", Index, form=form)
                return FormPage(room.name or "New room", form)

        class Delete(_Rooms):
            methods = ("POST",)

            def execute(self, ids: list[int]):
                for id in ids:
                    self.session.delete(self.session.get(Room, id))
                return self.admin.done("Deleted.", Index)
    """,
}
ROOMS, EDIT = "/admin/acme/room", "/admin/acme/room/edit"


@pytest.fixture
def app(office, db_url):
    return office(FILES, {"db": {"url": db_url}})


@pytest.fixture
def ada(app):
    return Visitor(app).log_in("ada")


def stored(app, id):
    from acme.models import Room

    objects = app.bootstrap.object_manager()
    with objects.scope():
        room = objects.get(Session).get(Room, id)
        return room.rate, room.cleaned, room.opens


def test_what_the_database_refuses_is_an_error_on_the_form_which_keeps_its_input(ada, db_url):
    for query in ("", "?id=2", "?flush=1", "?id=2&flush=1"):
        ada.open(EDIT + query).press("Save", name="Oak", seats="7")
        assert ada.errors == {"name": "Another record has the same name."}
        assert (ada.status, ada.value("name"), ada.value("seats")) == (200, "Oak", "7")
    ada.open(EDIT).press("Save", name="Ash", seats="")
    assert ada.errors == {"seats": "Give a value for seats."}
    assert ada.press("Save", seats="-1").notice == "The database's rules do not allow these values."
    if db_url.startswith("postgres"):
        assert "too large" in ada.press("Save", seats=str(2**40)).notice
    assert ada.open(ROOMS).rows == ["Elm", "Oak"]
    assert (ada.notice, ada.open("/admin/system/audit?q=Saved").rows) == ("", [])


def test_deleting_a_row_that_others_refer_to_is_refused_on_the_list(ada):
    for ids in (["1"], ["1", "2"]):
        ada.open(ROOMS).press("Delete", ids=ids)
        assert ada.notice.startswith("Other records still use this one")
        assert ada.rows == ["Elm", "Oak"]


def test_a_time_is_typed_in_utc_and_untouched_values_keep_every_digit(app, ada):
    ada.open(f"{EDIT}?id=1")
    assert ada.value("rate") == "12.345"
    assert "Cleaned (UTC)" in ada.texts("//label")
    assert ada.press("Save", seats="5").notice == "Saved."
    cleaned = datetime(2027, 1, 2, 3, 4, 5, 678, UTC)
    assert stored(app, 1) == (Decimal("12.345"), cleaned, time(8, 0, 30))
    assert ada.open("/admin/system/audit").texts("//tbody/tr[1]/td[3]") == ["Seats: 4 → 5"]
    for id in (1, 2):
        ada.open(f"{EDIT}?id={id}").press(
            "Save", rate="3", cleaned="2027-06-01T09:30", opens="09:00"
        )
        assert stored(app, id) == (3, datetime(2027, 6, 1, 9, 30, tzinfo=UTC), time(9))


def test_a_list_shows_and_filters_by_enums_booleans_numbers_and_related_rows(ada):
    for path in (f"{ROOMS}?plain=0", f"{ROOMS}?plain=1"):
        cells = ada.open(path).texts("//tbody//td[@data-label]")
        assert cells == ["", "Oak", "<shut>", "Yes", "0", "12.345", "", "in use", "No", "4"]
        for label, row in (("<shut>", "Elm"), ("Yes", "Elm"), ("No", "Oak"), ("0", "Elm")):
            (option,) = ada.open(path).page.xpath("//option[.=$label]", label=label)
            ada.open(f"{path}&{option.getparent().name}={option.get('value')}")
            assert (ada.rows, ada.texts("//option[@selected]")) == ([row], [label])
        assert ada.open(f"{path}&q=0").rows == ["Elm"]
        assert ada.open(f"{path}&sort=-state").status == 200
