"""A throw-away PostgreSQL, and fixtures that give a `db.url`.

Import the fixtures that you use into a conftest.py:

    from support.postgres import db_url, postgres_url  # noqa: F401
"""

import contextlib
import functools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import uuid
from pathlib import Path

import pytest


def binaries():
    """Return the folder of the server's programs, or skip the test."""
    pytest.importorskip("psycopg", reason="psycopg is not installed: pip install '.[postgres]'")
    debian = sorted(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda p: float(p.parts[4])
    )
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not initdb:
        pytest.skip("PostgreSQL is not installed (on Debian: apt-get install postgresql)")
    return Path(initdb).resolve().parent


class Postgres:
    """A cluster on a free loopback port. `with Postgres() as server:` starts it, and removes it."""

    def __init__(self):
        self._binaries = binaries()
        self._folder = Path(tempfile.mkdtemp(prefix="forecourt-postgres-"))
        self._options = {"cwd": self._folder}
        self.process = None
        if os.geteuid() == 0:  # PostgreSQL does not run as root.
            shutil.chown(self._folder, "nobody")
            self._options |= {"user": "nobody", "extra_groups": []}
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        options = ["--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8", "--locale=C"]
        command = [self._binaries / "initdb", *options, "data"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **self._options)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.remove()
            raise
        return self

    def __exit__(self, *error):
        self.remove()

    def start(self):
        """Start the server, always on the same port, and wait until it answers."""
        import psycopg

        settings = {
            "listen_addresses": "127.0.0.1",
            "port": self.port,
            "unix_socket_directories": "",
            "fsync": "off",
            "shared_buffers": "16MB",
        }
        command = [self._binaries / "postgres", "-D", "data"]
        command += [f"--{name}={value}" for name, value in settings.items()]
        log_file = self._folder / "log"
        with log_file.open("ab") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **self._options)
        give_up = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < give_up:
            with contextlib.suppress(psycopg.OperationalError):
                return self._execute("SELECT 1")
            time.sleep(0.05)
        raise RuntimeError(f"PostgreSQL did not start:\n{log_file.read_text()}")

    def stop(self, crash=False):
        """Cut every connection and stop. After a `crash`, the next start replays the log."""
        if self.process and self.process.poll() is None:
            self.process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
            self.process.wait(60)

    def remove(self):
        self.stop(crash=True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def url(self, database="postgres"):
        return f"postgresql://test@127.0.0.1:{self.port}/{database}"

    def create_database(self):
        """Return the URL of a new, empty database."""
        name = f"test_{uuid.uuid4().hex}"
        self._execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def drop_database(self, url):
        self._execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    def _execute(self, sql):
        import psycopg

        with psycopg.connect(self.url(), autocommit=True, connect_timeout=30) as connection:
            connection.execute(sql)


@functools.cache
def shared_server():
    """Return this process's cluster. A test that stops a server makes a `Postgres` of its own."""
    # A session fixture would start one cluster for each conftest.py that imports it.
    return Postgres().__enter__()


def remove_shared_server():
    """For the end of the session: pytest-xdist may kill a worker before its `atexit` runs."""
    if shared_server.cache_info().currsize:
        shared_server().remove()


@contextlib.contextmanager
def _fresh_database():
    server = shared_server()
    url = server.create_database()
    yield url
    server.drop_database(url)


@pytest.fixture
def postgres_url():
    """The `db.url` of an empty PostgreSQL database."""
    with _fresh_database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def db_url(request, tmp_path_factory):
    """The `db.url` of an empty database. The test runs once on each kind."""
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path_factory.mktemp('db') / 'test.sqlite'}"
    else:
        with _fresh_database() as url:
            yield url
