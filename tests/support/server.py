"""A real gunicorn on a free loopback port."""

import contextlib
import http.client
import os
import socket
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]

INDEX = """
from pathlib import Path
from forecourt import Bootstrap, Http

application = Bootstrap.create(Path(__file__).parent.parent).create_application(Http)
"""


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()


@dataclass
class Server:
    port: int
    process: subprocess.Popen
    log_file: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return self.log_file.read_text()

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def request(self, path, method="GET", body=None, headers=None):
        with contextlib.closing(self.connect()) as connection:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())


@contextlib.contextmanager
def gunicorn(root, *options, target="pub.index:application", env=None):
    """The socket listens before gunicorn starts, so a request simply waits for a worker."""
    with tempfile.TemporaryDirectory() as scratch:
        log_file = Path(scratch, "gunicorn.log")
        with socket.create_server(("127.0.0.1", 0)) as listener, log_file.open("wb") as log:
            port, bind = listener.getsockname()[1], f"fd://{listener.fileno()}"
            command = [sys.executable, "-m", "gunicorn", "--bind", bind, "--graceful-timeout", "2"]
            process = subprocess.Popen(
                [*command, *options, target],
                cwd=root,
                env={**os.environ, "XDG_RUNTIME_DIR": scratch, **(env or {})},
                pass_fds=[listener.fileno()],
                stdout=log,
                stderr=log,
            )
        try:
            yield Server(port, process, log_file)
        finally:
            process.terminate()
            process.wait(30)
            print(log_file.read_text())


def forecourt(root, *arguments, env=None, input=None):
    """Run the `forecourt` command in `root`, as a user would."""
    return subprocess.run(
        [sys.executable, "-m", "forecourt", *map(str, arguments)],
        cwd=root,
        env={**os.environ, **(env or {})},
        input=input,
        capture_output=True,
        text=True,
        timeout=120,
    )
