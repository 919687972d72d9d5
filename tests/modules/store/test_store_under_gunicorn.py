from concurrent.futures import ThreadPoolExecutor

from forecourt_store import Store
from support.server import gunicorn

INDEX = """
from pathlib import Path
from forecourt import Bootstrap, Http, Raw
from forecourt_store import Store

def count(store: Store) -> Raw:
    return Raw(str(store.increment("visits")))

root = Path(__file__).parent.parent
bootstrap = Bootstrap.create(root, CONFIG, lambda setup: setup.route("/count", count))
bootstrap.object_manager().get(Store).increment("visits")  # in the master, before the fork
application = bootstrap.create_application(Http)
"""


def test_preloaded_workers_with_threads_share_one_count(app, store_config):
    config = repr({**store_config, "modules": {"forecourt_store": True}})
    (app.root / "pub").mkdir()
    (app.root / "pub/index.py").write_text(INDEX.replace("CONFIG", config))
    options = ("--preload", "--workers", "2", "--threads", "4")
    with gunicorn(app.root, *options) as server, ThreadPoolExecutor(8) as pool:
        counts = sorted(pool.map(lambda _: int(server.request("/count").text), range(200)))
        assert app.get(Store).get("visits") == b"201"
    assert counts == [*range(2, 202)]
