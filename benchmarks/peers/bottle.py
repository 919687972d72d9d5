"""Bottle."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bottle

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT


@contextmanager
def plain(folder: Path) -> Iterator[Application]:
    app = bottle.Bottle()

    @app.get("/hello")
    def hello() -> str:
        bottle.response.content_type = "text/plain; charset=utf-8"
        return TEXT

    yield app
