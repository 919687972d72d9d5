"""A plain GET, in one process, beside Falcon: `python -m benchmarks.plain`."""

import tempfile
import time
from typing import Any

import falcon
from werkzeug.test import create_environ

from forecourt import Action, Bootstrap, Http, Raw


class Hello(Action):
    def execute(self) -> Raw:
        return Raw("Hello")


class FalconHello:
    def on_get(self, req: falcon.Request, resp: falcon.Response) -> None:
        resp.text = "Hello"


def microseconds(application: Any, count: int = 5000) -> float:
    environs = [create_environ("/hello") for _ in range(count)]
    start = time.perf_counter()
    for environ in environs:
        body = b"".join(application(environ, lambda status, headers: None))
    elapsed = time.perf_counter() - start
    assert body == b"Hello"
    return elapsed / count * 1e6


def main() -> None:
    peer = falcon.App(media_type=falcon.MEDIA_TEXT)
    peer.add_route("/hello", FalconHello())
    with tempfile.TemporaryDirectory() as root:
        bootstrap = Bootstrap.create(root, configure=lambda setup: setup.route("/hello", Hello))
        ours = bootstrap.create_application(Http)
        rounds = [(microseconds(ours), microseconds(peer)) for _ in range(15)]
    own, theirs = map(min, zip(*rounds, strict=True))
    print(f"Forecourt {own:.2f} µs, Falcon {theirs:.2f} µs, ratio {own / theirs:.2f}")


if __name__ == "__main__":
    main()
