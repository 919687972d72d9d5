"""Falcon, with msgspec as its JSON handler wherever there is JSON."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import falcon

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT


@contextmanager
def plain(folder: Path) -> Iterator[Application]:
    class Hello:
        def on_get(self, req: falcon.Request, resp: falcon.Response) -> None:
            resp.content_type = falcon.MEDIA_TEXT
            resp.text = TEXT

    app = falcon.App()
    app.add_route("/hello", Hello())
    yield app


@contextmanager
def quotes(folder: Path) -> Iterator[Application]:
    import msgspec
    from wireup import Injected, inject_from_container

    from benchmarks.peers import container
    from benchmarks.work.quotes import Quotes

    class Quote:
        @inject_from_container(container.create())
        def on_get(self, req: Any, resp: Any, id: int, quotes: Injected[Quotes]) -> None:
            resp.media = quotes.quote(id)

    app = falcon.App()
    handler = falcon.media.JSONHandler(dumps=msgspec.json.encode, loads=msgspec.json.decode)
    app.resp_options.media_handlers[falcon.MEDIA_JSON] = handler
    app.add_route("/quotes/{id:int}", Quote())
    yield app


@contextmanager
def orders(folder: Path) -> Iterator[Application]:
    import msgspec

    from benchmarks.work.orders import Body, Orders

    service, decoder, encoder = Orders(), msgspec.json.Decoder(Body), msgspec.json.Encoder()

    class Place:
        def on_post(self, req: falcon.Request, resp: falcon.Response) -> None:
            try:
                body = decoder.decode(req.bounded_stream.read())
            except msgspec.DecodeError as error:
                raise falcon.HTTPBadRequest(description=str(error)) from None
            resp.data = encoder.encode(service.place(body.order))

    app = falcon.App()
    app.add_route("/rest/V1/orders", Place())
    yield app
