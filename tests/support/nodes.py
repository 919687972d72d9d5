"""A machine that runs the demo from the files in deploy/, with only paths and ports changed."""

import contextlib
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from forecourt.testing.application import write_files
from support.processes import wait_for
from support.server import CHECKOUT, forecourt
from support.visitors import HOST, Visitor

# What Debian's own nginx.conf puts around a site, with nothing outside the node's folder.
_FRAME = """
daemon off; master_process off; pid nginx.pid;
events {}
http {
    include /etc/nginx/mime.types;
    default_type application/octet-stream;
    access_log off;
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
    uwsgi_temp_path tmp; scgi_temp_path tmp;
    include site.conf;
}
"""


def program(name):
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    return found or pytest.skip(f"{name} is not installed")


class Node:
    """`folder` must have a short path, as a socket goes in it. `files` are added to the demo."""

    def __init__(self, folder, files):
        self.folder, self.root, self.front = folder, folder / "shop", folder / "nginx"
        self.socket = folder / "gunicorn.sock"
        self.process = None
        self.lines = []
        self.port, self.plain_port = _free_ports(2)
        left_out = shutil.ignore_patterns("__pycache__", "env.toml", "static", "media")
        for name in ("app", "etc", "pub"):
            shutil.copytree(CHECKOUT / name, self.root / name, ignore=left_out)
        deployment = {f"deploy/{file.name}": file for file in CHECKOUT.glob("deploy/[!_]*")}
        write_files(self.root, {name: self._local(f.read_text()) for name, f in deployment.items()})
        write_files(self.root, files)
        (self.root / "modules").mkdir(exist_ok=True)
        for module in CHECKOUT.glob("modules/*/etc/module.toml"):
            (self.root / "modules" / module.parts[-3]).symlink_to(module.parents[1])

    def _local(self, text):
        for given, ours in {
            "/srv/shop/.venv/bin": Path(sys.executable).parent,
            "/srv/shop": self.root,
            "/run/forecourt": self.folder,
            "/etc/ssl/shop": self.front,
            "listen 80": f"listen 127.0.0.1:{self.plain_port}",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "listen [::]": "# listen [::]",  # Not every machine has IPv6.
        }.items():
            text = text.replace(given, str(ours))
        return text

    def command(self, *arguments, **options):
        done = forecourt(self.root, *arguments, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def unit(self, key):
        text = (self.root / "deploy/forecourt.service").read_text()
        return re.findall(rf"^{key}=(.*)", text, re.MULTILINE)

    def start(self, *, under=(), workers=2, env=None):
        """Run the unit's ExecStart, `under` a command that limits it. Its log goes to a pipe."""
        (line,), (folder,) = self.unit("ExecStart"), self.unit("WorkingDirectory")
        env = dict(pair.split("=") for pair in self.unit("Environment")) | (env or {})
        self.process = subprocess.Popen(
            [*under, *shlex.split(line)],
            cwd=folder,
            env={**os.environ, "WEB_CONCURRENCY": str(workers), **env},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self._reader = threading.Thread(target=self._read, args=[self.process.stdout])
        self._reader.start()
        wait_for(lambda: self.process.poll() is not None or self._is_up(workers))
        assert self.process.poll() is None, self.log

    def _read(self, pipe):
        with pipe:
            for line in pipe:
                self.lines.append(line)

    def _is_up(self, workers):
        # The socket listens before any worker exists, so the request waits until one has loaded.
        if len(self.workers()) < workers:
            return False
        return self.direct().request("/_health/live").status == 200

    def reload(self):
        """Run the unit's ExecReload lines as systemd does, and say whether all went well."""
        before, env = self.workers(), {**os.environ, "MAINPID": str(self.process.pid)}
        for line in self.unit("ExecReload"):
            if subprocess.run(shlex.split(line), cwd=self.root, env=env, timeout=120).returncode:
                return False
        wait_for(lambda: not before & self.workers() and self._is_up(len(before)))
        return True

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait(60)
            self._reader.join()
            self.process = None

    def workers(self):
        found = set()
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                if int(stat.read_text().rpartition(")")[2].split()[1]) == self.process.pid:
                    found.add(int(stat.parent.name))
        return found

    @property
    def log(self):
        return "".join(self.lines)

    @contextlib.contextmanager
    def nginx(self):
        site = (self.root / "deploy/nginx.conf").read_text()
        write_files(self.front, {"nginx.conf": _FRAME, "site.conf": site})
        certificate = (
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "
            f"-keyout privkey.pem -out fullchain.pem -subj /CN={HOST}"
        )
        command = [program("openssl"), *certificate.split()]
        subprocess.run(command, cwd=self.front, check=True, capture_output=True)
        log = self.front / "error.log"
        process = subprocess.Popen(
            [program("nginx"), "-p", self.front, "-c", "nginx.conf", "-e", log]
        )
        try:
            wait_for(lambda: (self.front / "nginx.pid").exists() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield
        finally:
            process.terminate()
            process.wait(30)

    def visitor(self, cookies=None):
        """Return a client of this node's nginx."""
        return Visitor.secure(self.port, self.front / "fullchain.pem", cookies)

    def direct(self):
        """Return a client of this node's gunicorn."""
        return Visitor.local(self.socket)


def open_files(pid):
    found = []
    with contextlib.suppress(OSError):
        for link in Path(f"/proc/{pid}/fd").iterdir():
            with contextlib.suppress(OSError):
                found.append(os.readlink(link))
    return found


def megabytes(pid):
    """Return a process's resident memory."""
    return (
        int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) * 1024 / 1e6
    )


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _free_ports(count):
    with contextlib.ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [probe.getsockname()[1] for probe in probes]
