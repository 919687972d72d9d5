"""A store that is away, full or read-only: one clear error, nothing stale, and no restart."""

import contextlib
import functools
import resource
import shutil
import sqlite3
import time

import pytest

from forecourt import Maintenance, Raw
from forecourt_store import Store, StoreUnavailable
from support.processes import wait_for
from support.redis import redis_server


@pytest.fixture
def node(forecourt_app):
    """Make an application with a var/ of its own, or with that of the one that it is `beside`."""

    def make(beside=None, **store):
        paths = {"var": str(beside.bootstrap.project.var)} if beside else {}
        config = {"store": {"timeout": 30.0, **store}, "paths": paths}
        return forecourt_app(modules=["forecourt_store"], config=config, configure=counter)

    return make


@pytest.fixture
def server():
    with redis_server() as running:
        yield running


def counter(setup):
    def count(store: Store) -> Raw:
        return Raw(str(store.increment("visits")))

    setup.route("/count", count)


def file_of(app):
    return app.root / "var/store/default.sqlite"


@contextlib.contextmanager
def locked(file):
    with contextlib.closing(sqlite3.connect(file, isolation_level=None)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        yield


def eventually(work):
    """Wait out the pause that follows a time-out."""
    for _ in range(300):
        with contextlib.suppress(StoreUnavailable):
            return work()
        time.sleep(0.05)
    return work()


def test_start_up_opens_no_file_and_no_connection(node, server):
    def connections():
        return server.command("INFO")["total_connections_received"]

    before, local = connections(), node()
    for app in (local, node(url=server.url)):
        assert app.wsgi and app.get(Store).partition("pages")
    assert connections() == before + 1  # the second INFO's own
    assert not (local.root / "var").exists()


def test_an_unusable_folder_is_a_503_that_tells_only_the_log_why(node, capsys):
    app = node()
    (app.root / "var").mkdir()
    (app.root / "var/store").touch()
    first, _ = app.client.get("/count"), app.client.get("/count")
    assert (first.status_code, first.headers["Retry-After"]) == (503, "5")
    assert "sqlite" not in first.text
    assert capsys.readouterr().err.count("The store cannot use") == 1
    (app.root / "var/store").unlink()
    assert app.client.get("/count").text == "1"


def test_a_full_disk_refuses_the_write_and_keeps_the_rest(node):
    store = node().get(Store)
    store.set("kept", b"1")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, before[1]))
    try:
        with pytest.raises(StoreUnavailable, match="Check that its disk has room"):
            store.set("large", bytes(2**21))
        assert store.get("kept") == b"1"
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert store.set("large", bytes(2**21))


def test_the_file_stays_near_its_limit_under_a_flood(node):
    app = node(max_size=500_000)
    store = app.get(Store)
    for number in range(3000):
        store.set(f"page{number}", bytes(number), 600, tags=[f"tag{number}", "all"])
    app.close()
    assert 400_000 < file_of(app).stat().st_size < 1_000_000


def test_a_damaged_file_is_named_and_deleting_it_is_the_cure(node):
    app = node()
    file_of(app).parent.mkdir(parents=True)
    file_of(app).write_bytes(b"not a database" * 100)
    with pytest.raises(StoreUnavailable, match=r"default\.sqlite.*Delete it"):
        app.get(Store).get("a")
    file_of(app).unlink()
    assert app.get(Store).add("a", b"1")


def test_running_workers_follow_when_the_folder_is_deleted(node):
    app = node()
    one = app.get(Store)
    two = node(beside=app).get(Store)
    one.set("a", b"old")
    since = one.mark()
    time.sleep(0.002)
    shutil.rmtree(app.root / "var/store")
    two.set("a", b"new")
    assert one.get("a") == two.get("a") == b"new"
    assert not one.set("b", b"", since=since)


def test_a_file_that_stays_locked_is_waited_for_in_full_only_once(node, monkeypatch):
    worker, waits, connect = node(lock_timeout=0.2), [], sqlite3.connect

    class Watched(sqlite3.Connection):
        def execute(self, sql, *values):
            if sql == "BEGIN IMMEDIATE":
                waits.append(super().execute("PRAGMA busy_timeout").fetchone()[0])
            return super().execute(sql, *values)

    store = worker.get(Store)
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", functools.partial(connect, factory=Watched))
        store.set("a", b"1")
        with locked(file_of(worker)):
            waits.clear()
            for _ in range(3):
                with pytest.raises(StoreUnavailable):
                    store.set("a", b"2")
        assert store.set("a", b"3") and store.set("a", b"4")
    assert waits == [200, 50, 50, 50, 200]


def test_an_invalidation_that_met_a_locked_file_is_made_up_for_by_another_process(node):
    worker = node(lock_timeout=0.05)
    pages = worker.get(Store)
    pages.set("page", b"old", tags=["t"])
    pages.set("plain", b"kept")
    command = node(beside=worker, lock_timeout=0.05)
    with locked(file_of(worker)):
        assert pages.get("page") == b"old"
        for _ in range(3):
            with pytest.raises(StoreUnavailable, match=r"store\.lock_timeout"):
                command.get(Store).invalidate(["t"])
        command.close()
        assert len(list(worker.root.glob("var/store/default.stale/*"))) == 1
        with pytest.raises(StoreUnavailable):
            pages.get("page")
    assert (pages.get("page"), pages.get("plain")) == (None, b"kept")
    assert pages.set("page", b"new", tags=["t"]) and pages.get("page") == b"new"


def test_a_failed_invalidation_is_remembered_where_var_cannot_be_written(node):
    app = node(lock_timeout=0.05)
    store = app.get(Store)
    store.set("page", b"old", tags=["t"])
    obstacle = app.root / "var/store/default.stale"
    obstacle.touch()
    with locked(file_of(app)), pytest.raises(StoreUnavailable):
        store.invalidate(["t"])
    obstacle.unlink()
    assert store.get("page") is None


def test_a_stopped_redis_is_a_503_and_all_goes_on_when_it_returns(node, server):
    app = node(url=server.url)
    assert app.client.get("/count").text == "1"
    server.stop()
    assert app.client.get("/count").status_code == 503
    server.start()
    assert app.client.get("/count").text == "2"


def test_a_restart_that_nobody_saw_fails_no_call_and_brings_back_no_stale_entry(node, server):
    store = node(url=server.url).get(Store)
    store.set("page", b"old", tags=["t"])
    store.set("plain", b"kept")
    server.command("SAVE")
    since = store.mark()
    store.invalidate(["t"])
    server.stop(save=False)
    server.start()
    assert (store.get("page"), store.get("plain")) == (None, b"kept")
    assert not store.set("page", b"rendered before", tags=["t"], since=since)


def test_a_silent_redis_is_asked_once_and_not_again_for_a_while(node, server):
    store = node(url=server.url, timeout=0.5).get(Store)
    eventually(lambda: store.increment("n"))
    before = int(store.get("n"))
    with server.frozen():
        with pytest.raises(StoreUnavailable, match="Timeout"):
            store.increment("n")
        with pytest.raises(StoreUnavailable, match="did not answer in time"):
            store.partition("other").get("a")
    assert int(eventually(lambda: store.get("n"))) <= before + 1  # never repeated


def test_a_node_that_saw_an_outage_trusts_no_tagged_entry_from_before(node, server):
    store = node(url=server.url, timeout=0.3).get(Store)
    eventually(lambda: store.set("page", b"old", tags=["t"]))
    with server.frozen(), pytest.raises(StoreUnavailable):
        store.get("page")
    assert eventually(lambda: store.get("page")) is None


def test_a_node_that_never_reads_still_makes_up_for_its_failed_invalidation(node, server):
    front = node(url=server.url).get(Store).partition("pages")
    front.set("page", b"old", tags=["t"])
    command = node(url=server.url)
    server.command("ACL", "SETUSER", "default", "-@scripting")
    with pytest.raises(StoreUnavailable):
        command.get(Store).partition("pages").invalidate(["t"])
    server.command("ACL", "SETUSER", "default", "+@all")
    assert node(beside=command, url=server.url).client.get("/").status_code == 404
    assert front.get("page") is None


def test_a_full_redis_refuses_writes_whole_and_still_invalidates(node, server):
    store = node(url=server.url).get(Store)
    store.set("page", b"old", tags=["t"])
    store.set("kept", b"1")
    server.command("CONFIG SET", "maxmemory", "1")
    with pytest.raises(StoreUnavailable, match="maxmemory"):
        store.set("kept", b"2")
    store.invalidate(["t"])
    assert (store.get("page"), store.get("kept")) == (None, b"1")
    server.command("CONFIG SET", "maxmemory", "0")
    assert store.set("kept", b"2")


def test_a_read_only_redis_serves_nothing_that_could_not_be_invalidated(node, server):
    store = node(url=server.url).get(Store)
    store.set("page", b"old", tags=["t"])
    server.command("CONFIG SET", "min-replicas-to-write", "1")
    for work in (lambda: store.invalidate(["t"]), lambda: store.get("page")):
        with pytest.raises(StoreUnavailable, match="accepts writes"):
            work()
    server.command("CONFIG SET", "min-replicas-to-write", "0")
    assert store.get("page") is None


def test_a_wrong_password_is_not_shown(node, server):
    with pytest.raises(StoreUnavailable) as raised:
        node(url=server.url.replace("//", "//:hunter2@")).get(Store).get("a")
    assert f"127.0.0.1:{server.port}" in str(raised.value)
    assert "hunter2" not in str(raised.value)


def test_maintenance_is_shared_and_its_last_state_holds_while_redis_is_away(node, server):
    one, two = (node(url=server.url).get(Maintenance) for _ in range(2))
    one.turn_on(["10.0.0.0/8"])
    assert node(url=server.url).client.get("/count").status_code == 503
    assert two.allowed() == ["10.0.0.0/8"]
    server.stop()
    assert two.allowed() == ["10.0.0.0/8"]
    with pytest.raises(StoreUnavailable, match="not the shared one"):
        two.turn_off()
    server.start()
    two.turn_off()
    assert one.allowed() is two.allowed() is None


def test_a_machine_can_be_switched_alone_while_redis_is_away(node, server):
    one, two = (node(url=server.url).get(Maintenance) for _ in range(2))
    server.stop()
    with pytest.raises(StoreUnavailable, match="on for this machine only"):
        one.turn_on()
    server.start()
    assert (one.allowed(), two.allowed()) == ([], None)
    one.turn_off()
    assert one.allowed() is None


@pytest.mark.parametrize(
    ("store", "message"),
    [
        ({"url": "http://:hunter2@host"}, "is not a Redis URL"),
        ({"url": "redis://:hunter2@host:port"}, "is not a Redis URL"),
        ({"url": "redis://host?timeuot=1"}, "is not a Redis URL"),
        ({"url": "redis://host?decode_responses=1"}, "Remove `decode_responses`"),
        ({"sizes": {"pages": "64M"}}, "`store.sizes.pages` is not a size"),
        ({"timeout": 0.0}, "`store.timeout` cannot be 0"),
    ],
)
def test_wrong_settings_stop_start_up(report, store, message):
    text = report(modules=["forecourt_store"], config={"store": store})
    assert message in text
    assert "hunter2" not in text


def test_a_connection_to_a_demoted_primary_is_not_used_again(node, server):
    store = node(url=server.url).get(Store)
    store.set("key", b"old")
    with redis_server() as primary:
        server.command("REPLICAOF", "127.0.0.1", primary.port)
        with pytest.raises(StoreUnavailable):
            store.set("key", b"new")
        wait_for(
            lambda: b"laddr=127.0.0.1" not in server.command("CLIENT", "LIST", "TYPE", "normal"), 10
        )
        server.command("REPLICAOF", "NO", "ONE")
    assert store.set("key", b"new")
