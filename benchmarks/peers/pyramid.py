"""Pyramid."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyramid.config import Configurator
from pyramid.response import Response

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT


def hello(request: Any) -> Response:
    return Response(TEXT, content_type="text/plain")


@contextmanager
def plain(folder: Path) -> Iterator[Application]:
    with Configurator() as config:
        config.add_route("hello", "/hello")
        config.add_view(hello, route_name="hello")
        app = config.make_wsgi_app()
    yield app
