import itertools

import pytest

from forecourt_store import Store
from support.redis import redis_server


@pytest.fixture(scope="module")
def shared_redis():
    with redis_server() as server:
        yield server, itertools.count()


@pytest.fixture(params=["embedded", "redis"])
def store_config(request, tmp_path):
    """The configuration of one store. Applications that are made from it share that store."""
    store = {"lock_timeout": 30.0, "timeout": 30.0, "sizes": {"small": 20_000}}
    if request.param == "redis":
        server, numbers = request.getfixturevalue("shared_redis")
        store |= {"url": server.url, "prefix": f"test{next(numbers)}"}
    return {"store": store, "paths": {"var": str(tmp_path / "var")}}


@pytest.fixture
def app(forecourt_app, store_config):
    return forecourt_app(modules=["forecourt_store"], config=store_config)


@pytest.fixture
def store(app):
    return app.get(Store)
