"""Serves the OpenAPI document, and Swagger UI to try it from."""

from __future__ import annotations

import importlib.util
from html import escape
from pathlib import Path
from urllib.parse import quote

import msgspec
import werkzeug
from werkzeug.utils import send_file

from forecourt import Area, Bootstrap, Config, Request, Response
from forecourt_rest.media import JSON
from forecourt_rest.openapi import openapi
from forecourt_webapi import Api, Caller

_PAGE = Path(__file__).parent / "page"
_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'"
)


class Descriptions:
    def __init__(self, api: Api, area: Area, caller: Caller, config: Config) -> None:
        self._api = api
        self._prefix = area.prefix
        self._caller = caller
        self._page = (_PAGE / "docs.html").read_text("utf-8")
        self._files = _files() if config["rest.docs"] else {}

    def has(self, path: str) -> bool:
        path = path.removesuffix("/")
        return path == "/schema" or path in self._files or (path == "/docs" and bool(self._files))

    def answer(self, request: Request, site: str, path: str) -> werkzeug.Response:
        base = quote(request.root_path + self._prefix + (site and f"/{site}"))
        path = path.removesuffix("/")
        if path == "/schema":
            self._caller.require(self._api.descriptions)
            document = self.document(f"{request.scheme}://{request.host}{base}")
            return Response.whole(document, 200, JSON)
        if path in self._files:
            return send_file(self._files[path], request.environ, response_class=Response)
        # The page holds no description, so it is open even where it must ask for a token.
        page = self._page.format(title=escape(self._api.title), base=escape(base))
        return Response(page, mimetype="text/html", headers={"Content-Security-Policy": _POLICY})

    def document(self, server: str) -> bytes:
        return msgspec.json.format(msgspec.json.encode(openapi(self._api, server))) + b"\n"


class ExportOpenApi:
    def __init__(self, bootstrap: Bootstrap) -> None:
        self._bootstrap = bootstrap

    def files(self, base_url: str) -> dict[str, bytes]:
        objects = self._bootstrap.object_manager("rest")
        server = base_url + objects.get(Area).prefix
        return {"openapi.json": objects.get(Descriptions).document(server)}


def _files() -> dict[str, Path]:
    # Only the package's files are wanted: importing it would bring in YAML and ten adapters.
    spec = importlib.util.find_spec("swagger_ui")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("Install swagger-ui-py, or set `rest.docs = false`.")
    static = Path(spec.origin).parent / "static"
    names = ("swagger-ui-bundle.js", "swagger-ui.css", "favicon-32x32.png")
    files = [_PAGE / "docs.js", _PAGE / "docs.css", *(static / name for name in names)]
    return {f"/docs/{file.name}": file for file in files}
