from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy import Engine, event, select, text
from sqlalchemy.orm import Session
from werkzeug.exceptions import BadRequest

from forecourt_db import Transaction


def test_the_default_is_sqlite_in_var_which_start_up_does_not_open(forecourt_app, files):
    app = forecourt_app(files=files)
    assert app.wsgi
    assert app.get(Engine) is app.get(Engine, "global")
    file = app.bootstrap.project.var / "forecourt.sqlite"
    assert not file.exists()
    with app.get(Engine).connect() as connection:
        names = ("journal_mode", "foreign_keys", "busy_timeout")
        assert [connection.scalar(text(f"PRAGMA {name}")) for name in names] == ["wal", 1, 10000]
    assert file.exists()


@pytest.mark.parametrize(
    ("db", "expected"),
    [
        ({"url": "host=db password=hunter2"}, "is not a URL"),
        ({"url": "postgresql://me:hunter2@db:port/shop"}, "is not a URL"),
        ({"url": "postgresql://me:x@hunter2@db/shop"}, "%40"),
        ({"url": "mysql://me:hunter2@db/shop"}, "mysql, which is not supported"),
        ({"url": "sqlite:///:memory:"}, "must name a file"),
        ({"pool_size": 0}, "Give a number from 1 to"),
        ({"statement_timeout": -1}, "Give a number from 0"),
        ({"uri": ""}, "Did you mean `url`?"),
    ],
)
def test_bad_configuration_stops_start_up_and_shows_no_password(report, db, expected):
    found = report(modules=["forecourt_db"], config={"db": db})
    assert expected in found
    assert "hunter2" not in found


def test_times_are_stored_in_utc_and_a_naive_one_is_refused(notes):
    Note = notes.Note
    with notes.objects.scope():
        session = notes.objects.get(Session)
        session.add(Note(text="a", at=datetime(2026, 7, 1, 14, tzinfo=ZoneInfo("Europe/Berlin"))))
        found = session.scalar(
            select(Note.at).where(Note.at < datetime(2026, 7, 1, 13, tzinfo=UTC))
        )
        assert found.isoformat() == "2026-07-01T12:00:00+00:00"
        with pytest.raises(BadRequest, match="has no time zone"):
            session.scalar(select(Note).where(Note.at < datetime(2026, 7, 1)))


def test_a_listener_hears_every_session_of_its_own_application_and_no_other(start, db_url):
    heard = []

    class Listener:
        def attach(self, engine, sessions):
            event.listen(
                sessions, "after_commit", lambda session: heard.append(sorted(own.stored()))
            )

    def write(notes, name):
        with notes.objects.scope():
            notes.objects.get(Session).add(notes.Note(text=name))
            notes.objects.get(Session).flush()
            with notes.objects.get(Transaction).separate() as separate:
                separate.add(notes.Note(text=name.upper()))

    own = start(db_url, lambda setup: setup.add("db_listeners", Listener()))
    write(own, "a")
    assert [len(stored) for stored in heard] == [1, 2]
    write(start(db_url), "b")
    assert len(heard) == 2
