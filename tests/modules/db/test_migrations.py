import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import Engine, event, inspect, text

from forecourt.testing import write_files
from forecourt_db import MigrationError, Migrations
from support.server import forecourt


def migration(revision, follows, *steps):
    body = "\n    ".join(steps or ["pass"])
    return (
        "import time\nimport sqlalchemy as sa\nfrom alembic import op\n"
        f"revision = {revision!r}\ndown_revision = {follows!r}\ndef upgrade():\n    {body}\n"
    )


def module(name, *steps):
    return {
        f"modules/{name}/__init__.py": "",
        f"modules/{name}/etc/module.toml": 'depends = ["notes"]',
        f"modules/{name}/migrations/0001_first.py": migration("0001", None, *steps),
    }


ADD = "op.execute(\"INSERT INTO note (text) VALUES ('{}')\")"
SECOND = "modules/notes/migrations/0002_second.py"


def test_requests_get_503_until_setup_has_run_and_then_the_check_costs_nothing(
    forecourt_app, files, db_url, capsys
):
    app = forecourt_app(files=files, config={"db": {"url": db_url}})
    assert app.client.get("/").status_code == 503
    assert "migrations to run for notes. Run `forecourt setup`" in capsys.readouterr().err
    assert forecourt(app.root, "setup", env={"FORECOURT__DB__URL": db_url}).returncode == 0
    assert app.client.get("/").status_code == 404
    statements = []
    event.listen(app.get(Engine), "before_cursor_execute", lambda *a: statements.append(a))
    app.client.get("/")
    assert statements == []


def test_a_worker_does_not_import_alembic(start):
    script = """if True:
        import sys, forecourt, werkzeug.test
        application = forecourt.Bootstrap.create(".").create_application(forecourt.Http)
        print(werkzeug.test.Client(application).get("/").status_code, "alembic" in sys.modules)
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=start().app.root, capture_output=True)
    assert done.stdout == b"404 False\n"


def test_each_module_has_its_own_history_run_in_module_order_and_once(start, files, db_url):
    files |= module("acme", ADD.format("acme")) | module("z" * 70, ADD.format("long name"))
    files[SECOND] = migration("0002", "0001", ADD.format("notes"))
    notes = start(db_url)
    notes.app.install()
    assert notes.stored() == ["notes", "acme", "long name"]
    assert notes.app.get(Migrations).pending() is None


def test_a_failed_migration_leaves_the_data_as_it_was_and_names_its_module(start, files, db_url):
    before = start(db_url)
    before.get(lambda session, _: session.add(before.Note(text="kept")))
    tables = inspect(before.engine).get_table_names()
    files[SECOND] = migration("0002", "0001", "op.drop_table('tag')", ADD.format("new"))
    files |= module("acme", "op.execute('DELETE FROM note')", "op.execute('SELECT nonsense')")
    with pytest.raises(
        MigrationError, match=r"(?s)0001_first of the module acme.*line 8.*nonsense"
    ):
        start(db_url)
    assert (before.stored(), inspect(before.engine).get_table_names()) == (["kept"], tables)


def test_a_migration_that_breaks_a_foreign_key_fails(start, files, db_url):
    files |= module("acme", "op.execute('INSERT INTO tag (note_id) VALUES (7)')")
    with pytest.raises(MigrationError, match="of the module acme"):
        start(db_url)


def test_altering_a_table_keeps_the_rows_that_refer_to_it(start, files, db_url):
    files[SECOND] = migration(
        "0002",
        "0001",
        ADD.format("a"),
        "op.execute('INSERT INTO tag (note_id) VALUES (1)')",
    )
    files |= module(
        "acme", "with op.batch_alter_table('note') as t: t.alter_column('text', type_=sa.Text)"
    )
    with start(db_url).engine.begin() as connection:
        assert connection.scalar(text("SELECT count(*) FROM tag")) == 1
        connection.execute(text("DELETE FROM note"))
        assert connection.scalar(text("SELECT count(*) FROM tag")) == 0


def test_setups_at_the_same_time_wait_for_each_other_past_the_time_outs(
    tmp_path, start, files, db_url
):
    files[SECOND] = migration("0002", "0001", ADD.format("once"), "time.sleep(1)")
    write_files(tmp_path, files)
    env = {"FORECOURT__DB__URL": db_url, "FORECOURT__DB__LOCK_TIMEOUT": "0.5"}
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda _: forecourt(tmp_path, "setup", env=env), range(3)))
    assert [run.returncode for run in runs] == [0, 0, 0], [run.stderr for run in runs]
    assert sum("0002_second of notes" in run.stdout for run in runs) == 1
    assert start(db_url).stored() == ["once"]


def test_older_code_still_serves_a_newer_database_but_does_not_migrate_it(
    start, forecourt_app, files, db_url
):
    older = dict(files)
    files[SECOND] = migration("0002", "0001")
    start(db_url)
    app = forecourt_app(files=older, config={"db": {"url": db_url}})
    assert app.client.get("/").status_code == 404
    with pytest.raises(MigrationError, match="`0002` of notes"):
        app.install()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (migration("0002", None), "claim the same place"),
        (migration("0001", "0001"), "claim the same place"),
        (migration("0003", "0002"), "follows `0002`, which is not in the history"),
        (migration("x" * 33, "0001"), "33 characters"),
        ("def upgrade(): ...", "does not say where it stands"),
        ("def upgrade(:", "cannot be read"),
    ],
)
def test_a_broken_history_stops_start_up(report, files, content, expected):
    found = report(files=files | {SECOND: content})
    assert expected in found
    assert "0002_second.py" in found


def test_a_migration_saved_with_a_byte_order_mark_and_crlf_runs(start, files):
    source = migration("0002", "0001", ADD.format("café"))
    files[SECOND] = source.replace("\n", "\r\n").encode("utf-8-sig")
    assert start().stored() == ["café"]


def test_setup_warns_of_a_model_that_has_changed_without_a_migration(tmp_path, files):
    write_files(tmp_path, files)
    assert "Warning" not in forecourt(tmp_path, "setup").stdout
    late = "\n\nclass Late(Base):\n    __tablename__ = 'late'\n"
    late += "    id: Mapped[int] = mapped_column(primary_key=True)\n"
    with (tmp_path / "modules/notes/models.py").open("a") as models:
        models.write(late)
    done = forecourt(tmp_path, "setup")
    assert done.returncode == 0
    assert "Run `forecourt db draft MODULE`.\n  notes: add table late" in done.stdout


@pytest.mark.parametrize(
    "model",
    [
        "__tablename__ = 'recent'; id: Mapped[int] = mapped_column(primary_key=True)",
        "__tablename__ = 'x'; id = mapped_column(ForeignKey('y.id'), primary_key=True)",
    ],
    ids=["a view", "no comparison"],
)
def test_setup_passes_over_a_view_and_models_that_it_cannot_compare(tmp_path, files, model):
    files[SECOND] = migration("0002", "0001", 'op.execute("CREATE VIEW recent AS SELECT 1 AS id")')
    write_files(tmp_path, files)
    with (tmp_path / "modules/notes/models.py").open("a") as models:
        models.write(f"\n\nclass Late(Base):\n    {model}\n")
    done = forecourt(tmp_path, "setup")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("0002_second of notes.\nThe project is set up.\n")
