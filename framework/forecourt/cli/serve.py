"""`forecourt serve`: holds the port, watches the files, and replaces the worker when they change.

werkzeug's reloader does not see a file that is new, such as a first di.toml, and ends when the
code cannot be imported. This one runs none of the project's code, so nothing there can stop it.
"""

from __future__ import annotations

import contextlib
import importlib.util
import os
import select
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import click

from forecourt.cli.context import ProjectContext
from forecourt.config.project import MODES

_POLL_SECONDS = 0.25
_CODE = (".py", ".toml")
_WATCHED = (*_CODE, ".po", ".html", ".css", ".js")
_UNWATCHED = ("__pycache__", "node_modules")

Snapshot = dict[str, tuple[int, int]]


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "-p",
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 picks a free one.",
)
@click.option("--mode", type=click.Choice(MODES), help="Instead of developer mode.")
@click.pass_obj
def serve(context: ProjectContext, host: str, port: int, mode: str | None) -> None:
    """Run a development server that reloads by itself.

    It reloads when code, configuration or a template changes. While the project cannot start, every
    request is answered with the reason. A project in the default mode is served in developer mode.
    In production, use gunicorn.
    """
    root = context.root
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with _listen(host, port) as listener, contextlib.suppress(KeyboardInterrupt):
        address = f"[{host}]" if ":" in host else host
        click.echo(f"Serving {root} at http://{address}:{listener.getsockname()[1]}/")
        click.echo("Press Ctrl+C to stop.")
        while True:
            project = context.files_only()
            folders = _folders(root, [module.path for module in project.modules])
            files = _snapshot(root, folders)
            chosen = mode or ("developer" if project.mode == "default" else None)
            with contextlib.closing(_Worker(root, listener, chosen)) as worker:
                is_developer = (chosen or project.mode) == "developer"
                changed = _wait_for_change(root, folders, files, worker, is_developer)
            for file in changed:
                # Python trusts its cache if a file keeps its size and its second of change.
                if file.endswith(".py"):
                    with contextlib.suppress(OSError):
                        os.unlink(importlib.util.cache_from_source(file))
            click.echo(f"Reloading: {changed[0].removeprefix(f'{root}/')} changed.")


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0]
        fix = "Choose another --port or --host, or stop what is using it."
        raise click.ClickException(f"Cannot listen on {host}:{port}: {reason}. {fix}") from None


class _Worker:
    """It ends when its line to this process closes, so it cannot outlive this process."""

    def __init__(self, root: Path, listener: socket.socket, mode: str | None) -> None:
        self._line, far_end = socket.socketpair()
        with far_end:
            handed = [listener.fileno(), far_end.fileno()]
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "forecourt.cli.worker", str(root), *map(str, handed)],
                pass_fds=handed,
                env={**os.environ, **({"FORECOURT__MODE": mode} if mode else {})},
            )

    def is_serving(self) -> bool:
        """It sends one byte once the project has started."""
        return self.process.poll() is None and bool(select.select([self._line], [], [], 0)[0])

    def close(self) -> None:
        self._line.close()
        try:
            self.process.wait(3)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


def _wait_for_change(
    root: Path, folders: list[Path], files: Snapshot, worker: _Worker, is_developer: bool
) -> list[str]:
    has_ended = False
    while True:
        now = _snapshot(root, folders)
        changed = sorted({file for file, _ in now.items() ^ files.items()})
        # In developer mode, a running application reads an edited template or asset by itself.
        if is_developer and now.keys() == files.keys() and worker.is_serving():
            changed = [file for file in changed if file.endswith(_CODE)]
        if changed:
            return changed
        files = now
        if not has_ended and (has_ended := worker.process.poll() is not None):
            status = worker.process.returncode
            click.echo(
                f"The application ended with status {status}. Save a file to start it again."
            )
        time.sleep(_POLL_SECONDS)


def _folders(root: Path, modules: list[Path]) -> list[Path]:
    own = [root / name for name in ("app", "etc", "modules")]
    packages = [file.parent for file in root.glob("*/__init__.py") if file.parent.name != "tests"]
    elsewhere = [p for p in modules if "site-packages" not in p.parts and p.parent not in own]
    return list(dict.fromkeys(own + packages + elsewhere))


def _snapshot(root: Path, folders: list[Path]) -> Snapshot:
    files = [str(file) for file in (*root.glob("*.py"), *root.glob("pub/*.py"))]
    for top in (*folders, *(link for link in root.glob("modules/*") if link.is_symlink())):
        for folder, inner, names in os.walk(top):
            inner[:] = [name for name in inner if name[0] != "." and name not in _UNWATCHED]
            files += [f"{folder}/{n}" for n in names if n.endswith(_WATCHED) and n[0] != "."]
    found = {}
    for file in files:
        with contextlib.suppress(OSError):
            status = os.stat(file)
            found[file] = (status.st_mtime_ns, status.st_size)
    return found
