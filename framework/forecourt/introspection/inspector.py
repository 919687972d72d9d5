"""The Inspector: the one way in to what an application knows about itself."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import unquote, urlsplit

from werkzeug.exceptions import BadRequest
from werkzeug.test import EnvironBuilder

from forecourt.app.bootstrap import Bootstrap
from forecourt.app.http import Http
from forecourt.app.maintenance import Maintenance
from forecourt.config.merge import spell
from forecourt.config.problems import nearest
from forecourt.di.areas import DEFAULT_AREA, Area
from forecourt.di.wiring import Key
from forecourt.http.edge import Edge
from forecourt.http.request import Request
from forecourt.introspection.config import list_config
from forecourt.introspection.declared import Data, origin_data, problem_data
from forecourt.introspection.explain import Explanation
from forecourt.introspection.masking import Masker
from forecourt.introspection.modules import list_modules
from forecourt.introspection.objects import Objects
from forecourt.introspection.routes import list_routes

_LONGEST_URL = 8192
_TOKEN = re.compile(r"[\w!#$%&'*+.^`|~-]+", re.ASCII)


class Inspector:
    """Says what will run and why, as data that is ready for JSON and has its secrets masked.

    It runs no action and commits nothing. An area, class, key or URL that it cannot use raises a
    LookupError, whose message is fit to show.
    """

    def __init__(self, bootstrap: Bootstrap) -> None:
        self._bootstrap = bootstrap
        self._masker = Masker(bootstrap.project)

    def areas(self) -> list[Data]:
        """Return the areas, the global one first."""
        return [
            {
                "name": area.name,
                "front_name": area.front_name,
                "serves_requests": area.serves_requests,
                "origin": origin_data(area.origin),
            }
            for area in self._bootstrap.areas.values()
        ]

    def modules(self) -> list[Data]:
        """Return the enabled modules in their order, then the installed ones that are off."""
        return list_modules(self._bootstrap.project)

    def config(self, prefix: str = "") -> list[Data]:
        """Return the configuration's values under a dotted key, each with its origin."""
        return list_config(self._bootstrap.project, prefix)

    def problems(self) -> list[Data]:
        """Return the warnings and notes of start-up."""
        return [problem_data(problem) for problem in self._bootstrap.warnings]

    def routes(self, area: str | None = None) -> list[Data]:
        """Return the routes of one area, or of all."""
        names = [area] if area else [a["name"] for a in self.areas() if a["serves_requests"]]
        return [route for name in names for route in list_routes(self._objects(name))]

    def explain(
        self, url: str, method: str = "GET", headers: Mapping[str, str] | None = None
    ) -> Data:
        """Follow a request for a path or a whole URL as far as its action."""
        request, shared = self._request(url, method, headers or {}), self._objects("global")
        found: Data = {"url": self._masker.text(request.url), "method": request.method}
        found |= {"path": request.path, "area": None, "mount": None, "front_controller": None}
        found |= {"middleware": [], "steps": [], "routers": [], "action": None, "observers": {}}
        found |= {"disabled": [], "notes": []}
        http, front_name = shared.manager.get(Http), request.path[1:].partition("/")[0]
        if refusal := http._refusal(request):
            return found | {"notes": [f"The answer is {refusal.code}. {refusal.description}"]}
        if mount := next((e for e in shared.listed("mounts") if e.name == front_name), None):
            return found | {"mount": shared.entry(mount)}
        notes = list(self._obstacles(shared, request))
        area = self._bootstrap.areas[http.area_of(request)]
        found |= Explanation(self._objects(area.name), request).data()
        why = {"name": area.name, "reason": _reason(area), "origin": origin_data(area.origin)}
        return found | {"area": why, "notes": notes + found["notes"]}

    def di(self, reference: Any, area: str = DEFAULT_AREA) -> Data:
        """Describe what is built for a class, a reference, a virtual type or a bare class name."""
        objects = self._objects(area)
        key = self._key(reference)
        found = objects.details(key)
        built = {n: spell(self._objects(n).wiring.chain(key)[-1]) for n in self._bootstrap.areas}
        return found | {"elsewhere": {n: cls for n, cls in built.items() if cls != found["class"]}}

    def graph(self, reference: Any = None, area: str = DEFAULT_AREA) -> Data:
        """Return the dependency graph under a class, or an area's whole graph."""
        objects = self._objects(area)
        roots = objects.nodes() if reference is None else [objects.node(self._key(reference))]
        return objects.graph(roots)

    def _objects(self, area: str) -> Objects:
        return Objects(self._bootstrap.object_manager(area), self._masker)

    def _key(self, reference: Any) -> Key:
        """Imports nothing, since the name may come from a form."""
        if not isinstance(reference, str):
            return reference
        known: dict[str, Key] = {}
        for objects in map(self._objects, self._bootstrap.areas):
            planned = [node.key for node in objects.nodes()]
            keys = (*objects.wiring.types, *objects.wiring.preferences, *planned)
            known |= {spell(key): key for key in keys}
        if reference in known:
            return known[reference]
        module, _, name = reference.rpartition(":" if ":" in reference else ".")
        if isinstance(cls := getattr(sys.modules.get(module), "__dict__", {}).get(name), type):
            return cls
        namesakes = sorted(full for full in known if full.rpartition(":")[2] == name)
        if len(namesakes) == 1 and not module:
            return known[namesakes[0]]
        if namesakes and not module:
            raise LookupError(f"Several classes are called {name}. Choose: {', '.join(namesakes)}.")
        short = {full.rpartition(":")[2]: full for full in known}
        close = nearest(reference, known) if module else short.get(nearest(name, short) or "")
        fix = f"Did you mean `{close}`?" if close else 'Write it as "package.module:Class".'
        raise LookupError(f"The application knows no class or type `{reference}`. {fix}")

    def _request(self, url: str, method: str, headers: Mapping[str, str]) -> Request:
        if len(url) > _LONGEST_URL:
            raise LookupError(f"The URL is longer than {_LONGEST_URL} characters.")
        for word in (method, *headers):
            if not _TOKEN.fullmatch(word):
                raise LookupError(f"{word!r} cannot be a method or a header's name.")
        base = urlsplit(self._bootstrap.config["http.base_url"] or "http://localhost")
        url = url.strip()
        try:
            is_whole = bool(re.match(r"[A-Za-z][\w+.-]*://", url))
            parts = urlsplit(
                url if is_whole else f"{base.scheme}://{base.netloc}/{url.lstrip('/')}"
            )
            host = parts.netloc.rpartition("@")[2]
            if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
                raise ValueError("it needs http or https, and a host")
            mount = base.path.rstrip("/") if host == base.netloc else ""
            mount = mount if f"{parts.path}/".startswith(f"{mount}/") else ""
            environ = EnvironBuilder(
                base_url=f"{parts.scheme}://{host}{mount}",
                query_string=parts.query,
                method=method.upper(),
                headers=list(headers.items()),
            ).get_environ()
            path = parts.path.removeprefix(mount).encode().decode("latin1")
        except ValueError as error:
            fix = "Give a path such as /shop, or a whole URL such as https://shop.example/shop."
            raise LookupError(f"That request cannot be made: {error}. {fix}") from None
        environ |= {"PATH_INFO": unquote(path, "latin1"), "REMOTE_ADDR": "127.0.0.1"}
        self._bootstrap.object_manager().get(Edge).enter(environ)
        request = Request(environ, populate_request=False)
        request.limits = self._bootstrap.object_manager().get(Http)._limits
        return request

    def _obstacles(self, shared: Objects, request: Request) -> Iterator[str]:
        edge = shared.manager.get(Edge)
        try:
            if edge.hosts:
                edge.check_host(request.environ)
        except BadRequest as refusal:
            yield f"The answer is 400. {refusal.description}"
        if shared.manager.get(Maintenance).allowed() is not None:
            yield "Maintenance is on: all but the allowed addresses get 503."
        for entry in shared.listed("install_checks"):
            try:
                if pending := shared.manager.get(entry.target).pending():
                    yield f"{pending} Requests get 503 until `forecourt setup` has run."
            except Exception as error:
                yield self._masker.text(f"The install check `{entry.name}` failed: {error}")


def _reason(area: Area) -> str:
    reasons = [f"the path starts with {area.prefix}"] if area.front_name else []
    if area.resolver is not None:
        reasons.append(f"{spell(area.resolver)} accepts the request")
    return " and ".join(reasons) or "no other area claims the request"
