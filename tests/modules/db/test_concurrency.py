import contextlib
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import insert, select, text, update
from sqlalchemy.orm import Session

from support.server import INDEX, gunicorn

ACTIONS = """
import os
from dataclasses import dataclass
from sqlalchemy import func, select, text
from sqlalchemy.orm import Session
from forecourt import Action, Json
from notes.models import Note

@dataclass
class Write(Action):
    session: Session

    def execute(self, n: int):
        self.session.scalar(select(func.count(Note.id)))
        if n % 2:
            self.session.add(Note(text=str(n)))
            self.session.flush()
        self.session.get(Note, 1, with_for_update=True).count += 1
        if not n % 2:
            self.session.add(Note(text=str(n)))
        driver = self.session.connection().connection.dbapi_connection
        return Json([os.getpid(), driver.opened_by])
"""

# Marks each connection with the process that opened it, and uses the database before the fork.
PRELOADING = (
    INDEX.replace("application = ", "bootstrap = ").replace(".create_application(Http)", "")
    + """
import os
from sqlalchemy import Engine, event

engine = bootstrap.object_manager().get(Engine)
event.listen(engine, "connect", lambda driver, _: setattr(driver, "opened_by", os.getpid()))
with engine.begin() as connection:
    connection.exec_driver_sql("INSERT INTO note (text) VALUES ('counter')")
application = bootstrap.create_application(Http)
"""
)


def test_preloaded_workers_with_threads_lose_no_write_and_share_no_connection(start, files, db_url):
    files["pub/index.py"] = PRELOADING
    files["modules/notes/etc/frontend/routes.toml"] = 'front_name = "notes"'
    files["modules/notes/controllers/frontend/index.py"] = ACTIONS
    notes = start(db_url)
    options = ("--preload", "--workers=2", "--threads=6")
    with (
        gunicorn(notes.app.root, *options, env={"FORECOURT__DB__URL": db_url}) as server,
        ThreadPoolExecutor(16) as pool,
    ):
        replies = list(pool.map(server.request, [f"/notes/index/write/n/{n}" for n in range(300)]))
    assert {reply.status for reply in replies} == {200}
    assert all(len(set(reply.text.strip("[]").split(","))) == 1 for reply in replies)
    assert len(notes.stored()) == 301
    with notes.engine.connect() as connection:
        assert connection.scalar(text("SELECT count FROM note WHERE id = 1")) == 300


def test_a_forked_child_leaves_the_parents_open_transaction_alone(start, postgres_url):
    notes = start(postgres_url)
    with notes.objects.scope():
        session = notes.objects.get(Session)
        session.execute(insert(notes.Note).values(text="parent"))
        backend = session.scalar(text("SELECT pg_backend_pid()"))
        if (child := os.fork()) == 0:
            status = 1
            try:
                with notes.engine.begin() as connection:
                    connection.execute(insert(notes.Note).values(text="child"))
                    status = int(connection.scalar(text("SELECT pg_backend_pid()")) == backend)
            finally:
                os._exit(status)
        assert os.waitpid(child, 0)[1] == 0
    assert notes.stored() == ["parent", "child"]


def test_a_half_read_result_does_not_stop_a_write_after_anothers_commit(notes):
    table = notes.Note.__table__
    with notes.engine.begin() as connection:
        connection.execute(insert(table), [{"text": name} for name in "abcd"])

    def work(session, _):
        seen = []
        for row in session.execute(select(table).order_by(table.c.id)):
            if not seen:
                with notes.engine.begin() as other:
                    other.execute(insert(table).values(text="e"))
            session.execute(update(table).where(table.c.id == row.id).values(text=row.text * 2))
            seen.append(row.text)
        return "".join(seen)

    assert notes.get(work).text == "abcd"
    assert notes.stored() == ["aa", "bb", "cc", "dd", "e"]


def test_on_sqlite_a_reading_request_needs_no_lock_and_a_writing_one_gives_up(start, capsys):
    notes = start(lock_timeout=0.05)
    with contextlib.closing(sqlite3.connect(notes.engine.url.database)) as other:
        other.execute("BEGIN IMMEDIATE")
        read = text("WITH x AS (SELECT 'update' AS deleted) SELECT count(*) FROM note, x")
        assert notes.get(lambda session, _: session.scalar(read)).text == "0"
        assert notes.get(lambda session, _: session.add(notes.Note(text="a"))).status_code == 503
    assert "db.lock_timeout" in capsys.readouterr().err
    assert notes.get(lambda session, _: session.add(notes.Note(text="a"))).status_code == 200
