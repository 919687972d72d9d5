"""The StaticResource application, which answers /static/."""

from __future__ import annotations

import logging
import mimetypes
import os
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import werkzeug
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound
from werkzeug.utils import send_file

from forecourt.app.bootstrap import Bootstrap
from forecourt.app.static_files import StaticFiles, nearest_locale
from forecourt.http.request import Request
from forecourt.http.response import Response
from forecourt.views.assets import FontTypes, suffix
from forecourt.views.web import WebFile

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIEnvironment

_VERSION = re.compile(r"v([\w.-]{0,64})", re.ASCII)
_FOREVER = "public, max-age=31536000, immutable"
_NEWER_TYPES = (
    (".js", "text/javascript"),
    (".mjs", "text/javascript"),
    (".map", "application/json"),
    (".webp", "image/webp"),
    (".avif", "image/avif"),
    (".webmanifest", "application/manifest+json"),
)


class StaticResource:
    """Finds, publishes and sends static files. In production it sends only what is deployed."""

    stops_for_maintenance = False
    needs_install = False

    def __init__(self, bootstrap: Bootstrap, files: StaticFiles, log: logging.Logger) -> None:
        self._bootstrap = bootstrap
        self._files = files
        self._log = log
        self._is_production = bootstrap.project.mode == "production"
        self._can_publish = True

    def launch(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer /static/v<hash>/<area>/<theme>/<locale>/<file>. The hash may be old or absent."""
        response: werkzeug.Response
        try:
            response = self._respond(Request(environ, False))
        except HTTPException as error:
            response = Response(f"{error.code} {error.name}\n", error.code)
            response.headers.extend([h for h in error.get_headers() if h[0] != "Content-Type"])
            response.headers["Cache-Control"] = "no-store"
        return response(environ, start_response)

    def _respond(self, request: Request) -> werkzeug.Response:
        if request.method not in ("GET", "HEAD"):
            raise MethodNotAllowed(["GET", "HEAD"])
        asked, area, theme, locale, name = self._parse(request.path)
        find = self._deployed if self._is_production else self._source
        path, version = find(asked, area, theme, locale, name)
        response = send_file(
            path,
            request.environ,
            self._type(area, name),
            etag=version or True,
            response_class=Response,
        )
        # Under any other hash these are not the bytes that the address stands for.
        response.headers["Cache-Control"] = _FOREVER if version and asked == version else "no-cache"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers.remove("Content-Disposition")
        if response.status_code == 304:
            response.headers.remove("Content-Type")
        return response

    def _parse(self, path: str) -> tuple[str | None, str, str, str, str]:
        segments = path.removeprefix("/static/").removeprefix("/").split("/")
        version = None if segments[0] in self._bootstrap.areas else _VERSION.fullmatch(segments[0])
        segments = segments[1:] if version else segments
        if len(segments) < 4 or (segments[0], segments[1]) not in self._places:
            raise NotFound
        if any(not s or s.startswith(".") or "\\" in s or "\0" in s for s in segments):
            raise NotFound
        area, theme, locale, *name = segments
        return version[1] if version else None, area, theme, locale, "/".join(name)

    def _source(
        self, asked: str | None, area: str, theme: str, locale: str, name: str
    ) -> tuple[Path, str]:
        bundle = self._files.bundle(area, theme)
        locale, version = nearest_locale(locale, bundle.locales), bundle.manifest.version
        file = bundle.manifest.find(locale, name)
        if file is None or not file.is_inside():
            raise NotFound
        if file.has_changed():  # Until a restart, no hash stands for these bytes.
            return file.path, ""
        self._publish(file, self._files.path(version, bundle.place, locale, name))
        return file.path, version

    def _deployed(
        self, asked: str | None, area: str, theme: str, locale: str, name: str
    ) -> tuple[Path, str]:
        place = f"{area}/{theme}"
        latest, locales = self._files.deployed().get(place, ("", []))
        if not locales:
            raise NotFound
        locale = nearest_locale(locale, locales)
        for version in filter(None, (asked, latest)):
            path = self._files.path(version, place, locale, name)
            if os.path.isfile(path) and self._is_ours(path, area, theme, locale, name):
                return path, version
        raise NotFound

    def _is_ours(self, path: Path, area: str, theme: str, locale: str, name: str) -> bool:
        """A published symlink counts only if it leads to the very file that it stands for."""
        real = path.resolve()
        if real == self._files.folder.resolve() / path.relative_to(self._files.folder):
            return True
        file = self._files.bundle(area, theme).manifest.find(locale, name)
        return file is not None and file.is_inside() and real == file.path.resolve()

    def _publish(self, file: WebFile, target: Path) -> None:
        if not self._can_publish or os.path.exists(target):
            return
        try:
            self._files.publish(file, target)
        except OSError as error:
            self._can_publish = False
            fix = "Let this user write there, or run `forecourt static deploy`."
            self._log.warning("Static files are sent, but not published: %s. %s", error, fix)

    def _type(self, area: str, name: str) -> str:
        font = self._bootstrap.object_manager(area).get(FontTypes).of(name)
        return font or self._types.get(suffix(name), "application/octet-stream")

    @cached_property
    def _places(self) -> frozenset[tuple[str, str]]:
        return frozenset(self._files.places())

    @cached_property
    def _types(self) -> dict[str, str]:
        # A new table has Python's own types, and none of the machine's.
        return {**mimetypes.MimeTypes().types_map[True], **dict(_NEWER_TYPES)}
