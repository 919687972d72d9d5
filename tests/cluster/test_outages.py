"""Parts fail under steady reads and writes."""

import contextlib
import itertools
import json
import os
import signal
import threading
import time
import uuid
from collections import Counter

import psycopg
import pytest

from support.processes import wait_for
from support.visitors import PASSWORD

READS = ("/about", "/catalog/product/view/sku/A1", "/rest/V1/products/A1", "/media/catalog/a1.webp")
LONGEST_RUN = 240
STORE_TIMEOUT = 2


class Load:
    """A reader and a writer for each node. They stop by themselves after LONGEST_RUN seconds."""

    def __init__(self, nodes, bearer):
        self.answers, self.acknowledged = [], []
        self._bearer, self._stopping = bearer, threading.Event()
        self._threads = [
            threading.Thread(target=self._run, args=[step, node.visitor()])
            for node in nodes
            for step in (self._read, self._write)
        ]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *error):
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _run(self, step, visitor):
        end = time.monotonic() + LONGEST_RUN
        for turn in itertools.count():
            if self._stopping.wait(0.02) or time.monotonic() > end:
                return
            try:
                reply = step(visitor, turn)
                is_bare = reply.status == 503 and "Retry-After" not in reply.headers
                self.answers.append("503 without Retry-After" if is_bare else reply.status)
            except Exception as error:  # A hang ends here, as a time-out.
                self.answers.append(repr(error))

    def _read(self, visitor, turn):
        return visitor.request(READS[turn % len(READS)])

    def _write(self, visitor, turn):
        sku = f"load-{uuid.uuid4().hex}"
        product = {"product": {"sku": sku, "name": sku, "price": "1.00"}}
        reply = visitor.send("/rest/V1/products", product, headers=self._bearer)
        if reply.status == 200:
            self.acknowledged.append(sku)
        return reply

    def goes_on(self, answers=40):
        start = len(self.answers)
        wait_for(lambda: len(self.answers) >= start + answers, 90)

    def is_well(self):
        """Wait for a run of answers, writes among them, with no failure."""
        self.goes_on(60)
        written = len(self.acknowledged)
        wait_for(lambda: set(self.answers[-60:]) == {200} and len(self.acknowledged) > written, 90)


@pytest.fixture
def steady(cluster, services, bearer):
    """Put the nodes under load for a block. Afterwards all is well, and no write is lost."""

    @contextlib.contextmanager
    def run(allowed, same_workers=True):
        workers = [node.workers() for node in cluster]
        with Load(cluster, bearer) as load:
            load.is_well()
            yield load
            load.is_well()
        with psycopg.connect(services.urls["db"]) as database:
            gone = database.execute(
                "DELETE FROM catalog_product WHERE sku ^@ 'load-' RETURNING sku"
            )
            assert set(load.acknowledged) <= {sku for (sku,) in gone}
        assert set(load.answers) <= allowed, Counter(load.answers)
        assert all(node.process.poll() is None for node in cluster)
        assert not same_workers or workers == [node.workers() for node in cluster]

    return run


@contextlib.contextmanager
def stopped(server, **how):
    server.stop(**how)
    try:
        yield
    finally:
        server.start()


def is_hit(visitor, path):
    return "hit" in visitor.request(path).headers.get("Cache-Status", "")


def test_a_killed_worker_costs_only_the_requests_that_it_had(cluster, steady):
    with steady({200, 503}, same_workers=False) as load:
        victim = min(cluster[0].workers())
        os.kill(victim, signal.SIGKILL)
        assert cluster[1].visitor().request("/probe/index/die").status == 503
        wait_for(lambda: [len(node.workers() - {victim}) for node in cluster] == [2, 2])
    assert load.answers.count(503) <= 8


def test_a_reload_costs_no_request(cluster, steady):
    with steady({200}, same_workers=False):
        assert cluster[0].reload()


@pytest.mark.parametrize("crash", [False, True], ids=["stop", "crash"])
def test_postgresql_away_is_a_503_but_for_cached_pages(cluster, services, steady, crash):
    visitor = cluster[0].visitor()
    with steady({200, 503}) as load:
        assert visitor.publish("hours", "nine to five").status == 200
        wait_for(lambda: is_hit(visitor, "/hours"))
        with stopped(services.postgres, crash=crash):
            load.goes_on()
            for path in (*READS[1:], "/hours?uncached", "/_health/ready"):
                assert visitor.request(path).status == 503, path
            # A worker that an earlier test replaced may not have read the sites yet.
            wait_for(lambda: is_hit(visitor, "/hours"), 30)
            assert visitor.request("/_health/live").status == 200
    assert json.loads(visitor.request("/_health/ready").body)["database"] == "ok"


@pytest.mark.parametrize("fault", ["stop", "freeze"])
def test_redis_away_costs_the_cache_and_admin_and_hides_no_edit(cluster, services, steady, fault):
    editor, stranger = cluster[0].visitor().log_in(), cluster[0].visitor()
    visitors = [node.visitor() for node in cluster]
    with steady({200}) as load:
        assert editor.publish("offer", "the old offer").status == 200
        wait_for(lambda: all(is_hit(visitor, "/offer") for visitor in visitors))
        # Either way, Redis comes back with the old entry.
        with stopped(services.redis) if fault == "stop" else services.redis.frozen():
            load.goes_on()
            assert "the old offer" in visitors[1].request("/offer").text
            assert not is_hit(visitors[1], "/offer")
            assert editor.request("/admin").status == 503
            fields = {"username": "ann", "password": PASSWORD}
            assert stranger.submit("/admin/login", fields).status == 503
            assert visitors[0].publish("offer", "the new offer").status == 200
        for visitor in visitors[::-1] * 10:
            assert "the new offer" in visitor.request("/offer").text
        time.sleep(2 * STORE_TIMEOUT)  # For so long after a time-out, a worker leaves Redis alone.
        wait_for(lambda: is_hit(visitors[1], "/offer"))
    assert "the new offer" in visitors[1].request("/offer").text
    assert editor.request("/admin").status == 200
    assert stranger.request("/admin").status in (302, 303)
