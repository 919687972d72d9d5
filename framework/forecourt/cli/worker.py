"""The process that answers requests for `forecourt serve`, on the socket that it is handed."""

from __future__ import annotations

import contextlib
import os
import runpy
import signal
import socket
import socketserver
import sys
import threading
import time
from pathlib import Path
from typing import Any

from werkzeug import Response
from werkzeug.serving import ThreadedWSGIServer

from forecourt.app.http import Http
from forecourt.cli.context import ProjectContext, starting
from forecourt.config.problems import ConfigurationError

_GRACE_SECONDS = 1.0


class _Server(ThreadedWSGIServer):
    daemon_threads = False  # A reload lets the requests that are under way finish.


def load(root: Path) -> Any:
    """Return the site's WSGI application, or one that answers with why there is none."""
    try:
        with starting():
            if (root / "pub/index.py").is_file():
                sys.path.append(str(root))
                names = runpy.run_path(str(root / "pub/index.py"), run_name="pub.index")
                if "application" not in names:
                    raise NameError("pub/index.py does not define `application`.")
                return names["application"]
            bootstrap = ProjectContext(root).bootstrap
            return bootstrap.create_application(Http)
    except ConfigurationError as error:
        print(error, file=sys.stderr)
        text = f"The project cannot start. It is tried again when a file changes.\n\n{error}\n"
        return Response(text, 500, {"Cache-Control": "no-store"}, mimetype="text/plain")


def main(root: Path, descriptor: int, line: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the process that watches.
    serving: list[_Server] = []

    def end_with_watcher() -> None:
        with contextlib.suppress(OSError):
            os.read(line, 1)
        for server in serving:
            server.shutdown()
            time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=end_with_watcher, daemon=True).start()
    with socket.socket(fileno=descriptor) as listener:
        host, port = listener.getsockname()[:2]
        application = load(root)
        if not isinstance(application, Response):
            with contextlib.suppress(OSError):
                os.write(line, b"1")
        with _Server(host, port, application, fd=descriptor) as server:
            serving.append(server)
            socketserver.BaseServer.serve_forever(server, poll_interval=0.05)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
