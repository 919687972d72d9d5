"""Requests a second under gunicorn, with wrk on loopback."""

import atexit
import contextlib
import http.client
import os
import pkgutil
import re
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.exchange import Answer, Application, WrongAnswer
from benchmarks.rows import Row
from benchmarks.timing import Entrant

ROUNDS = 5
_WRK = ("wrk", "--threads", "1", "--connections", "8", "--duration", "1s")


def load(factory: str, folder: str) -> Application:
    """What gunicorn calls. The application stays open for as long as its worker lives."""
    stack = contextlib.ExitStack()
    atexit.register(stack.close)
    start = pkgutil.resolve_name(f"benchmarks.{factory}")
    application: Application = stack.enter_context(start(Path(folder)))
    return application


@contextlib.contextmanager
def _served(entrant: Entrant, folder: Path) -> Iterator[int]:
    """Yield the port of a server with one sync worker, once it has answered rightly."""
    folder.mkdir(parents=True)
    with socket.create_server(("127.0.0.1", 0), backlog=2048) as listener:
        port, descriptor = listener.getsockname()[1], listener.fileno()
        options = ["--bind", f"fd://{descriptor}", "--log-level", "warning"]
        target = f"benchmarks.served:load({entrant.factory!r}, {str(folder)!r})"
        server = subprocess.Popen(
            [sys.executable, "-m", "gunicorn", *options, target],
            cwd=Path(__file__).parents[1],
            env=os.environ | {"XDG_RUNTIME_DIR": str(folder)},
            pass_fds=[descriptor],
        )
    try:
        _check(entrant, port)
        yield port
    finally:
        server.terminate()
        server.wait()


def _check(entrant: Entrant, port: int) -> None:
    call = entrant.call(0)
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as client:
        client.request("GET", call.target)
        reply = client.getresponse()
        call.check(entrant.name, Answer(str(reply.status), reply.getheaders(), reply.read()))


def _rate(entrant: Entrant, port: int) -> float:
    url = f"http://127.0.0.1:{port}{entrant.call(0).target}"
    output = subprocess.run([*_WRK, url], capture_output=True, text=True).stdout
    found = re.search(r"Requests/sec:\s*([\d.]+)", output)
    if found is None or "Non-2xx" in output or "Socket errors" in output:
        raise WrongAnswer(f"{entrant.name} failed under load:\n{output}")
    _check(entrant, port)
    return float(found[1])


@dataclass(frozen=True)
class UnderGunicorn:
    ours: Entrant
    peers: tuple[Entrant, ...]

    def measure(self, folder: Path) -> list[Row]:
        if not shutil.which("wrk"):
            print("Left out, as wrk is not installed.", file=sys.stderr)
            return []
        entrants = (self.ours, *self.peers)
        with contextlib.ExitStack() as stack:
            ports = [
                stack.enter_context(_served(e, folder / str(n))) for n, e in enumerate(entrants)
            ]
            rounds = [list(map(_rate, entrants, ports)) for _ in range(ROUNDS)]
        ours, *theirs = map(max, zip(*rounds, strict=True))
        return [
            Row("plain action under gunicorn", ours, peer.name, rate, "req/s")
            for peer, rate in zip(self.peers, theirs, strict=True)
        ]

    def rehearse(self, folder: Path) -> None:
        with _served(self.ours, folder) as port:
            _check(self.ours, port)
