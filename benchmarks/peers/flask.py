"""Flask."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import flask

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT


@contextmanager
def plain(folder: Path) -> Iterator[Application]:
    app = flask.Flask(__name__)

    @app.get("/hello")
    def hello() -> flask.Response:
        return flask.Response(TEXT, mimetype="text/plain")

    yield app


@contextmanager
def quotes(folder: Path) -> Iterator[Application]:
    import wireup.integration.flask

    from benchmarks.peers import container
    from benchmarks.work.quotes import Quotes

    app = flask.Flask(__name__)

    @app.get("/quotes/<int:id>")
    def quote(id: int, quotes: wireup.Injected[Quotes]) -> Any:
        return quotes.quote(id)

    wireup.integration.flask.setup(container.create(), app)
    yield app


@contextmanager
def orders(folder: Path) -> Iterator[Application]:
    import msgspec

    from benchmarks.work.orders import Body, Orders

    service, decoder, encoder = Orders(), msgspec.json.Decoder(Body), msgspec.json.Encoder()
    app = flask.Flask(__name__)

    @app.post("/rest/V1/orders")
    def place() -> flask.Response:
        try:
            body = decoder.decode(flask.request.get_data())
        except msgspec.DecodeError as error:
            flask.abort(400, str(error))
        return flask.Response(
            encoder.encode(service.place(body.order)), mimetype="application/json"
        )

    yield app
