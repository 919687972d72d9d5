"""No framework: the floor under every figure."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT


@contextmanager
def plain(folder: Path) -> Iterator[Application]:
    def application(environ: dict[str, Any], start_response: Any) -> list[bytes]:
        body = TEXT.encode()
        start_response(
            "200 OK", [("Content-Type", "text/plain"), ("Content-Length", str(len(body)))]
        )
        return [body]

    yield application
