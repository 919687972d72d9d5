import contextlib
import fcntl
import sqlite3

import pytest
from sqlalchemy import text
from sqlalchemy.orm import Session

from support.processes import wait_for
from support.server import forecourt

# Start-up takes longer than a tick, so the ticks wait for each other to be sure to collide.
TOGETHER = """
import fcntl, os, pathlib, runpy
from app.bootstrap import bootstrap
pathlib.Path(f"ready-{os.getpid()}").touch()
fcntl.flock(os.open("gate", os.O_RDONLY), fcntl.LOCK_SH)
runpy.run_path("pub/cron.py", run_name="__main__")
"""


def test_eight_ticks_at_once_run_a_due_job_once(site, spawn):
    shop = site(a="Count", b="Write")
    with (shop.root / "gate").open("w") as gate:
        fcntl.flock(gate, fcntl.LOCK_EX)
        ticks = [spawn(shop.root, "-c", TOGETHER) for _ in range(8)]
        wait_for(lambda: len(list(shop.root.glob("ready-*"))) == 8)
    assert [(tick.stdout.read(), tick.wait()) for tick in ticks] == [("", 0)] * 8
    assert shop.ran() == ["Count"]
    assert shop.statuses() == ["success", "success"]


def test_a_slow_job_neither_overlaps_itself_nor_holds_up_later_ticks(site, spawn):
    shop = site(a="Slow", b="Count")
    first = spawn(shop.root, "pub/cron.py")
    wait_for(shop.ran)
    assert [shop.tick("12:01:00"), shop.tick("12:02:00")] == [0, 0]
    assert shop.ask(lambda scheduler: scheduler.run("a")) is None
    assert shop.statuses("a") == ["running", "missed", "missed"]
    assert shop.ran() == ["Slow", "Count", "Count"]
    (shop.root / "go").touch()
    assert first.wait(60) == 0
    shop.tick("12:03:00")
    assert shop.statuses("a") == ["success", "missed", "missed", "success"]


def test_after_kill_9_a_later_tick_records_the_failure_and_runs_the_job(site, spawn):
    shop = site(a="Slow")
    tick = spawn(shop.root, "pub/cron.py")
    wait_for(shop.ran)
    tick.kill()
    tick.wait()
    (shop.root / "go").touch()
    wait_for(shop.tick, 10)  # PostgreSQL takes a moment to see that the client is gone.
    assert shop.tick("12:01:00") == 0
    assert shop.statuses() == ["error", "success"]
    assert "process ended" in shop.history()[0].message


def test_a_tick_gives_up_on_a_database_that_another_writer_keeps(site_on):
    shop = site_on(config="lock_timeout = 0.1", a="Count")
    with contextlib.closing(sqlite3.connect(shop.root / "var/forecourt.sqlite")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert shop.tick() == 75
    assert (shop.tick(), shop.ran()) == (0, ["Count"])


def test_a_job_that_always_kills_its_process_does_not_starve_the_others(site_on, spawn):
    shop = site_on(a="Crash", b="Count")
    for time in ("12:00:00", "12:01:00"):
        shop.set_clock(time)
        assert spawn(shop.root, "pub/cron.py").wait(60) == 9
    assert shop.ran() == ["Crash", "Count", "Crash"]


def test_sigterm_is_recorded_and_starts_no_further_job(site_on, spawn):
    shop = site_on(a="Slow", b="Count")
    tick = spawn(shop.root, "pub/cron.py")
    wait_for(shop.ran)
    tick.terminate()
    assert tick.wait(60) == 1
    assert shop.statuses() == ["error", "pending"]


def test_a_job_that_ignores_its_time_out_loses_its_process(site_on, spawn):
    shop = site_on(a="Deaf * * * * *; timeout = 1")
    tick = spawn(shop.root, "pub/cron.py")
    assert "The job a does not stop" in tick.stdout.read()
    assert (tick.wait(), shop.tick(), shop.statuses()) == (1, 1, ["error"])


def test_a_job_whose_connection_breaks_is_stopped(site_on, postgres_url, spawn):
    shop = site_on(postgres_url, a="Slow")
    tick = spawn(shop.root, "pub/cron.py")
    wait_for(shop.ran)
    cut = text(
        "SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_database ON database = oid "
        "WHERE locktype = 'advisory' AND datname = current_database()"
    )
    assert shop.ask(lambda session: session.scalars(cut).all(), Session) == [True]
    assert tick.wait(60) == 1
    assert "lost its lease" in shop.history()[0].message


def test_work_ticks_each_minute_and_waits_for_jobs_when_stopped(site_on, spawn):
    shop = site_on(a='Slow 0 * * * *; group = "slow"', b="Count")
    worker = spawn(shop.root, "-m", "forecourt", "cron", "work")
    wait_for(lambda: sorted(shop.ran()) == ["Count", "Slow"])
    shop.set_clock("12:01:00")
    wait_for(lambda: shop.statuses("b") == ["success", "success"])
    worker.terminate()
    (shop.root / "go").touch()
    assert worker.wait(60) == 0
    assert shop.statuses("a") == ["success"]


@pytest.mark.parametrize(
    ("arguments", "env", "output"),
    [
        (["-c", "import pub.cron; print(hasattr(pub.cron, 'application'))"], {}, "False"),
        (["pub/cron.py"], {"GATEWAY_INTERFACE": "CGI/1.1"}, "Status: 404 Not Found"),
    ],
)
def test_the_entry_point_runs_no_tick_for_a_web_server(site_on, spawn, arguments, env, output):
    shop = site_on(a="Count")
    assert spawn(shop.root, *arguments, env=env).stdout.read().strip() == output
    for path in ("/cron.py", "/pub/cron.py", "/crontab", "/static/../cron.py"):
        assert shop.app.client.get(path).status_code == 404
    assert shop.history() == []


def test_the_commands_list_run_and_show_jobs(site_on):
    shop = site_on(config='[cron]\ntimezone = "Europe/Berlin"', count="Count @daily", bad="Fail")
    done = forecourt(shop.root, "cron", "run", "count")
    assert (done.returncode, done.stdout) == (
        0,
        "count: success after 0.0 s. Counted in crontab.\n",
    )
    assert forecourt(shop.root, "cron", "run", "bad").returncode == 1
    assert "Did you mean `count`?" in forecourt(shop.root, "cron", "run", "cuont").stderr
    listed = " ".join(forecourt(shop.root, "cron", "list").stdout.split())
    assert "count @daily default 2030-01-07 13:00 CET success 2030-01-08 00:00 CET" in listed
    history = forecourt(shop.root, "cron", "history", "--status", "error").stdout
    assert "no [bold]stock" in history
    assert "Counted" not in history
