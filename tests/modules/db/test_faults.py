import os
import signal
import socket

import pytest
from sqlalchemy import insert, select, text

from support.postgres import Postgres

ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"


def test_postgresql_going_away_is_a_503_and_its_return_needs_no_restart(start, capsys):
    def add(name):
        return notes.get(lambda session, _: session.add(notes.Note(text=name)))

    def cut_off(session, _):
        session.execute(insert(notes.Note).values(text="cut off"))
        server.stop(crash=True)

    with Postgres() as server:
        notes = start(server.create_database().replace("test@", "test:hunter2@"))
        assert add("before").status_code == 200
        server.stop()
        server.start()
        assert add("restarted").status_code == 200
        assert notes.get(cut_off).status_code == 503
        refused = add("down")
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
        assert "127.0.0.1" not in refused.text
        server.start()
        assert add("back").status_code == 200
        assert notes.stored() == ["before", "restarted", "back"]
    log = capsys.readouterr().err
    assert "Connection refused" in log
    assert "hunter2" not in log


def test_a_server_that_freezes_is_given_up_on(start, postgres_url, capsys):
    frozen = []

    def freeze(session, _):
        frozen.append(session.scalar(text("SELECT pg_backend_pid()")))
        os.kill(frozen[-1], signal.SIGSTOP)  # A process of this test run's own cluster.

    notes = start(postgres_url, connect_timeout=1, statement_timeout=0.5)
    try:
        assert notes.get(freeze).status_code == 503
        assert "no answer for 1.5 seconds" in capsys.readouterr().err
        with notes.engine.connect() as pooled:
            idle = pooled.scalar(text("SELECT pg_backend_pid()"))
        frozen.append(idle)
        os.kill(idle, signal.SIGSTOP)
        assert notes.get(lambda session, _: session.scalar(select(1))).text == "1"
    finally:
        for backend in frozen:
            os.kill(backend, signal.SIGCONT)


def test_a_server_that_never_answers_is_a_503_even_at_the_install_check(
    forecourt_app, files, capsys
):
    pytest.importorskip("psycopg")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://test@127.0.0.1:{silent.getsockname()[1]}/shop"
        app = forecourt_app(files=files, config={"db": {"url": url, "connect_timeout": 1}})
        assert app.client.get("/").status_code == 503
    assert "timeout expired" in capsys.readouterr().err


def test_a_sqlite_file_that_cannot_be_opened_is_a_503_that_the_log_names(
    forecourt_app, files, capsys
):
    files["taken"] = "a file, where a folder is needed"
    app = forecourt_app(files=files, config={"db": {"url": "sqlite:///taken/shop.sqlite"}})
    assert app.client.get("/").status_code == 503
    assert "taken/shop.sqlite" in capsys.readouterr().err


def test_a_statement_past_its_time_out_is_a_503(start, db_url, capsys):
    notes = start(db_url, statement_timeout=0.5)
    assert notes.get(lambda session, _: session.scalar(text(ENDLESS))).status_code == 503
    assert "db.statement_timeout" in capsys.readouterr().err
    assert notes.get(lambda session, _: session.scalar(select(1))).text == "1"


def test_a_lock_that_is_held_too_long_is_a_503(start, postgres_url, capsys):
    notes = start(postgres_url, lock_timeout=0.05)
    with notes.engine.begin() as other:
        other.execute(insert(notes.Note).values(text="a"))
        assert notes.get(lambda session, _: session.add(notes.Note(text="a"))).status_code == 503
    assert "db.lock_timeout" in capsys.readouterr().err


def test_an_empty_pool_is_a_503(start, postgres_url, capsys):
    notes = start(postgres_url, pool_size=1, pool_overflow=0, pool_timeout=0.05)
    assert notes.get(lambda session, _: session.scalar(select(1))).text == "1"
    with notes.engine.connect():
        assert notes.get(lambda session, _: session.scalar(select(1))).status_code == 503
    assert "db.pool_timeout" in capsys.readouterr().err


def test_a_value_that_the_database_cannot_hold_is_a_400(notes):
    unfit = [{"text": "a", "count": 10**30}, {"text": "\udcff"}]
    if notes.engine.name == "postgresql":
        unfit += [{"text": "a\0"}, {"text": "a" * 41}]
    for values in unfit:
        answer = notes.get(lambda session, _, values=values: session.add(notes.Note(**values)))
        assert answer.status_code == 400, values


def test_the_report_of_a_failed_statement_leaves_its_parameters_out(notes, capsys):
    secret = {"password": "hunter" + "2"}
    notes.get(lambda session, _: session.execute(text("SELECT :password FROM nowhere"), secret))
    log = capsys.readouterr().err
    assert "nowhere" in log
    assert "hunter2" not in log


def test_a_connection_to_a_demoted_primary_is_a_503_and_is_not_used_again(start, postgres_url):
    def add(session, _):
        session.add(notes.Note(text="kept"))

    notes = start(postgres_url, pool_size=1)
    with notes.engine.begin() as pooled:
        pooled.execute(text("SET default_transaction_read_only = on"))
    assert [notes.get(add).status_code for _ in range(2)] == [503, 200]
    assert notes.stored() == ["kept"]


def test_postgresql_is_asked_to_notice_within_a_minute_that_a_machine_has_died(start, postgres_url):
    with start(postgres_url).engine.connect() as connection:
        idle, interval, count = (
            int(connection.scalar(text(f"SHOW tcp_keepalives_{name}")))
            for name in ("idle", "interval", "count")
        )
    assert 0 < idle + interval * count <= 60
