import gc
import signal
import subprocess
import sys
import time

from sqlalchemy import Engine, text

from forecourt import Raw
from support.content import MAIN
from support.postgres import Postgres
from support.redis import redis_server

MODULES = ["forecourt_cms", "forecourt_page_cache"]
DYING_EDITOR = """
import os, signal, sys
from forecourt import Bootstrap
from forecourt_cms import PageContent, Pages
from forecourt_page_cache import PageCache

PageCache.drop = lambda *arguments: os.kill(os.getpid(), signal.SIGKILL)
config = {
    "db": {"url": sys.argv[2]},
    "security": {"secret": "s" * 40},
    "modules": {"forecourt_cms": True, "forecourt_page_cache": True},
}
objects = Bootstrap.create(sys.argv[1], config).object_manager()
with objects.scope():
    objects.get(Pages).save(1, PageContent("/a", "New"), 1, publish=True)
"""


def eventually(check):
    deadline = time.monotonic() + 20
    while not check():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def backlog(made):
    with made.app.get(Engine).connect() as connection:
        return connection.scalar(text("SELECT count(*) FROM page_cache_backlog"))


def test_if_the_cache_cannot_be_written_the_visitor_still_gets_the_page(shop, db_url, tmp_path):
    made = shop(MAIN, modules=MODULES, url=db_url)
    page = made.page("/a", "Old", body="x" * 5000)
    (tmp_path / "store").write_text("a file where the folder should be")
    broken = made.again(paths={"var": str(tmp_path)})
    for worker in (broken, made.again(store={"sizes": {"pages": 4096}})):
        response = worker.get("/a")
        assert "<h1>Old</h1>" in response.text
        assert response.headers["Cache-Status"].endswith("store-unavailable")
    broken.edit(page, title="New")
    assert broken.title("/a") == "New"


def test_a_worker_killed_between_commit_and_invalidation_hides_nothing(shop, db_url):
    made = shop(MAIN, modules=MODULES, url=db_url)
    made.page("/a", "Old")
    made.page("/other")
    made.warm("/a", "/other")
    editor = subprocess.run([sys.executable, "-c", DYING_EDITOR, made.app.root, db_url], timeout=90)
    assert (editor.returncode, backlog(made)) == (-signal.SIGKILL, 1)
    assert made.title("/a") == "New"
    eventually(lambda: made.is_hit("/other") and backlog(made) == 0)


def test_nodes_share_the_cache_and_an_edit_made_without_redis_is_not_hidden(
    shop, postgres_url, tmp_path
):
    with redis_server() as redis:
        one = shop(MAIN, modules=MODULES, url=postgres_url, store={"url": redis.url})
        two = one.again(paths={"var": str(tmp_path / "two")})
        page = one.page("/a", "First")
        one.get("/a")
        assert two.is_hit("/a")
        one.edit(page, title="Second")
        assert two.title("/a") == "Second"

        # Redis stays up and keeps the old page, and only the editor's node cannot reach it.
        nowhere = {"url": f"unix://{tmp_path}/no.socket"}
        cut_off = one.again(paths={"var": str(tmp_path / "three")}, store=nowhere)
        two.warm("/a")
        cut_off.edit(page, title="Third")
        assert two.title("/a") == "Third"

        two.get("/a")
        redis.stop()
        assert two.title("/a") == "Third"
        one.edit(page, title="Fourth")
        assert two.title("/a") == "Fourth"
        redis.start()
        eventually(lambda: (two.title("/a"), two.is_hit("/a")) != ("Fourth", False))
        assert two.title("/a") == "Fourth"


def test_cached_pages_outlive_the_database_and_all_recovers(shop):
    with Postgres() as server:
        made = shop(MAIN, modules=MODULES, url=server.create_database())
        made.page("/a", "Cached")
        made.page("/b", "Not cached")
        made.warm("/a")
        cold = made.again()
        server.stop()
        time.sleep(0.25)
        assert (made.title("/a"), made.title("/b"), cold.title("/a")) == ("Cached", 503, 503)
        server.start()
        assert made.title("/b") == cold.title("/b") == "Not cached"
        made.app.close()
        cold.app.close()


def test_ever_new_hosts_urls_and_queries_leave_memory_flat(shop, monkeypatch):
    monkeypatch.setattr("forecourt_page_cache.middleware._REMEMBERED", 20)
    made = shop(MAIN, modules=MODULES, configure=lambda s: s.route("/x/<n>", lambda: Raw("x")))
    made.page("/p/*")

    def visit(numbers):
        for n in numbers:
            for path in (f"/x/{n}", f"/p/{n}?q={n}", f"/none/{n}"):
                made.get(path, headers={"Host": f"h{n}.test"})
        gc.collect()
        return sys.getallocatedblocks()

    settled = visit(range(130))  # This fills the small caches of Python and of SQLite.
    # The count is the whole process's. A leak grows in each round, and other code's caches do not.
    first, second = visit(range(130, 230)), visit(range(230, 330))
    assert min(first - settled, second - first) < 100
