"""The Media application."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from werkzeug import Request, Response
from werkzeug.exceptions import MethodNotAllowed, NotFound
from werkzeug.wsgi import wrap_file

from forecourt import Config
from forecourt_media.copies import Copies
from forecourt_media.rules import Rules, is_path

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIEnvironment

# A browser's own player needs the origin to fetch a video. With no `allow-scripts`, nothing runs.
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; media-src 'self'; sandbox allow-same-origin"
)
_SHOWN = ("image/", "audio/", "video/")


class Media:
    """The WSGI application that serves /media/. Maintenance does not stop it."""

    stops_for_maintenance = False
    needs_install = True

    def __init__(self, copies: Copies, rules: Rules, config: Config) -> None:
        self._copies = copies
        self._rules = rules
        max_age = config["media.max_age"]
        self._cache_control = f"public, max-age={max_age}" if max_age else "public, no-cache"

    def launch(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer one request."""
        return self._answer(Request(environ, populate_request=False))(environ, start_response)

    def _answer(self, request: Request) -> Response:
        if request.method not in ("GET", "HEAD"):
            raise MethodNotAllowed(["GET", "HEAD"])
        path = _stored_path(request)
        content_type = self._rules.type_of(path) if is_path(path) else None
        if "X-Media-Refresh" in request.headers:
            if is_path(path):
                self._copies.refresh(path)
            done = Response(status=204, headers={"Cache-Control": "no-store"})
            del done.headers["Content-Type"]
            return done
        if content_type is None:
            raise NotFound
        response = None
        while response is None:
            found = self._copies.refresh(path)
            # If the copy is gone by now, the file was replaced just then.
            with contextlib.suppress(FileNotFoundError):
                response = self._send(request, found)
        response.content_type = content_type
        response.headers["Cache-Control"] = self._cache_control
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Content-Security-Policy"] = _POLICY
        if not content_type.startswith(_SHOWN):
            response.headers["Content-Disposition"] = "attachment"
        return response

    def _send(self, request: Request, found: Path | bytes | None) -> Response:
        if found is None:
            raise NotFound
        if isinstance(found, bytes):
            response = Response(found)
            response.add_etag()
            return response.make_conditional(request, True, len(found))
        file = found.open("rb")
        try:
            # Of the open file, as the path may lead to another by now.
            stat = os.fstat(file.fileno())
            response = Response(wrap_file(request.environ, file), direct_passthrough=True)
            response.content_length = stat.st_size
            response.set_etag(f"{stat.st_mtime_ns:x}-{stat.st_size:x}")
            return response.make_conditional(request, True, stat.st_size)
        except BaseException:
            file.close()
            raise


def _stored_path(request: Request) -> str:
    if request.path.startswith("/media/"):
        return request.path.removeprefix("/media/")
    return request.path[1:] if request.root_path.endswith("/media") else ""
