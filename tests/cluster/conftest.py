"""Two nodes, each with its own nginx, var/ and pub/, on one PostgreSQL and one Redis."""

import contextlib
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from support.nodes import Node
from support.postgres import Postgres
from support.redis import redis_server
from support.visitors import PASSWORD

ENV = """
mode = "production"
[http]
allowed_hosts = [".shop.example"]
trusted_proxies = ["unix"]
base_url = "https://shop.example"
[security]
secret = "kV3xq9-Zr7Lw0pYb2sNd8uHc5fTgJm1aEo6iQ4yXzRB"
[db]
url = "{db}"
[store]
url = "{store}"
timeout = 2.0
"""

PROBE = {
    "modules/probe/__init__.py": """
        from dataclasses import dataclass
        from forecourt_store import Store

        @dataclass
        class Count:
            store: Store
            def execute(self):
                self.store.increment("runs")
    """,
    "modules/probe/etc/module.toml": 'depends = ["forecourt_cms", "forecourt_cron"]',
    "modules/probe/etc/crontab.toml": """
        [jobs.count]
        class = "probe:Count"
        schedule = "* * * * *"
    """,
    "modules/probe/etc/frontend/routes.toml": 'front_name = "probe"',
    "modules/probe/controllers/frontend/index.py": """
        import os
        import signal
        from dataclasses import dataclass

        from forecourt import Action, Forward, Json, Request
        from forecourt_cms import PageContent, Pages
        from forecourt_cron import Scheduler
        from forecourt_store import Store

        class Index(Action):
            def execute(self, request: Request):
                return Json({"url": request.url, "address": request.remote_addr, "id": request.id})

        class Fail(Action):
            def execute(self):
                raise RuntimeError("failed on purpose")

        class Die(Action):
            def execute(self):
                os.kill(os.getpid(), signal.SIGKILL)

        class Hop(Action):
            def execute(self, left: int):
                return Forward(Hop, {"left": left - 1}) if left else Json("arrived")

        class Body(Action):
            methods = ("POST",)
            def execute(self, request: Request):
                return Json(len(request.parsed_body) + len(request.files))

        @dataclass
        class Publish(Action):
            methods = ("POST",)
            pages: Pages
            def execute(self, key: str, text: str):
                content = PageContent(f"/{key}", key, f"<p>{text}</p>")
                if page := self.pages.find("main", "en", key):
                    self.pages.save(page.id, content, version=page.version, publish=True)
                else:
                    self.pages.create("main", "en", key, content, publish=True)
                return Json(text)

        @dataclass
        class Runs(Action):
            store: Store
            scheduler: Scheduler
            def execute(self):
                runs = [[str(r.scheduled_at), r.status] for r in self.scheduler.history("count")]
                return Json({"executed": self.store.increment("runs", by=0), "runs": runs})
    """,
    "modules/probe/api.py": """
        from dataclasses import dataclass

        @dataclass
        class Tree:
            child: "Tree | None" = None

        class Sizes:
            def count(self, rows: list[list[int]]) -> int:
                return len(rows)
            def climb(self, tree: Tree) -> int:
                return 0
    """,
    "modules/probe/etc/webapi.toml": """
        [services.sizes]
        class = "probe.api:Sizes"
        [services.sizes.operations]
        count = { route = "POST /V1/count", access = "anonymous" }
        climb = { route = "POST /V1/climb", access = "anonymous" }
    """,
}


@contextlib.contextmanager
def machine(db="", store=""):
    with tempfile.TemporaryDirectory(prefix="node-") as folder:
        node = Node(Path(folder), {**PROBE, "etc/env.toml": ENV.format(db=db, store=store)})
        try:
            yield node
        finally:
            node.stop()


def install(node):
    node.command("setup")
    node.command("content", "import", "app/content.toml")


@pytest.fixture(scope="session")
def services():
    with Postgres() as postgres, redis_server() as redis:
        urls = {"db": postgres.create_database(), "store": redis.url}
        with machine(**urls) as first:
            install(first)
        yield SimpleNamespace(postgres=postgres, redis=redis, urls=urls)


@pytest.fixture(scope="session")
def nodes(services):
    with machine(**services.urls) as one, machine(**services.urls) as other:
        one.command("user", "create", "ann", "--admin", "--password-stdin", input=PASSWORD)
        for node in (one, other):
            node.command("static", "deploy")
            node.start()
        with one.nginx(), other.nginx():
            yield one, other


@pytest.fixture
def cluster(nodes):
    """The two nodes. What they log during a test is shown if that fails."""
    for node in nodes:
        node.lines.clear()
    yield nodes
    for node in nodes:
        print(node.log[-10_000:])


@pytest.fixture(scope="session")
def bearer(nodes):
    token = nodes[0].command("token", "create", "tests", "--allow", "demo_catalog.products")
    return {"Authorization": f"Bearer {token.strip()}"}


@pytest.fixture
def spare(services):
    """A third node of the cluster, which is not started yet."""
    with machine(**services.urls) as node:
        yield node
        print(node.log[-10_000:])


@pytest.fixture(params=["sqlite", "postgresql"])
def lone(request):
    """A node that keeps its store in var/, and is not started yet."""
    if request.param == "postgresql":
        db = request.getfixturevalue("services").postgres.create_database()
    with machine(db if request.param == "postgresql" else "") as node:
        install(node)
        yield node
        print(node.log[-10_000:])
