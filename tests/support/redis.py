"""A throw-away Redis on a free loopback port."""

import contextlib
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
import redis


class RedisServer:
    def __init__(self, folder, options):
        self.folder = Path(folder)
        self.options = options
        self.port = None
        self.process = None

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self, *words):
        """Run one command, through a socket that only this server can be behind."""
        path = str(self.folder / "socket")
        with redis.Redis(unix_socket_path=path, socket_timeout=30) as client:
            return client.execute_command(*words)

    def start(self):
        """Start the server, on the same port and with what it saved if it ran before."""
        for _ in range(5):
            port = self.port or _free_port()
            if self._launch(port):
                self.port = port
                return
        raise RuntimeError(f"Redis did not start:\n{(self.folder / 'log').read_text()}")

    def stop(self, *, save=True):
        """Stop the server. Unless `save` is False, it comes back with the data that it has now."""
        if self.process is not None:
            try:
                if save:
                    self.command("SAVE")
            finally:
                self.process.kill()
                self.process.wait()
                self.process = None

    @contextlib.contextmanager
    def frozen(self):
        """Let the server accept connections and never answer, as one behind a dead link does."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def _launch(self, port):
        log = self.folder / "log"
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", *self.options]
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                ["redis-server", "--unixsocket", str(self.folder / "socket"), *options],
                cwd=self.folder,
                stdout=output,
                stderr=output,
            )
        deadline = time.monotonic() + 30
        while self.process.poll() is None and time.monotonic() < deadline:
            if "ready to accept connections" in log.read_text().lower():
                return True
            time.sleep(0.01)
        self.stop(save=False)
        return False


@contextlib.contextmanager
def redis_server(*options):
    """Run a server for the block, or skip the test where Redis is not installed."""
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    with tempfile.TemporaryDirectory(prefix="redis-") as folder:
        server = RedisServer(folder, options)
        try:
            server.start()
            yield server
        finally:
            server.stop(save=False)


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
