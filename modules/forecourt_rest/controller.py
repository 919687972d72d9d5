"""The front controller of the `rest` area."""

from __future__ import annotations

import werkzeug
from werkzeug.exceptions import MethodNotAllowed, NotFound

from forecourt import Area, Request, Response, Result
from forecourt_rest.cors import Cors
from forecourt_rest.descriptions import Descriptions
from forecourt_rest.routing import SLASH, RestRoutes, with_escaped_slashes
from forecourt_webapi import Caller


class RestController:
    """Answers `/rest[/<site>|/all]/V1/...` by calling the operation whose route that is."""

    def __init__(
        self,
        area: Area,
        routes: RestRoutes,
        caller: Caller,
        descriptions: Descriptions,
        cors: Cors,
    ) -> None:
        self._start = len(area.prefix)
        self._routes = routes
        self._caller = caller
        self._descriptions = descriptions
        self._cors = cors if cors.origins else None
        self._first_segments = routes.versions | {"", "schema", "docs"}

    def dispatch(self, request: Request) -> Result | werkzeug.Response:
        """Return the answer. A failure is raised, so that the scope rolls back."""
        environ, path, site = request.environ, request.path, ""
        sent = environ.get("RAW_URI") or environ.get("REQUEST_URI") or ""
        if "%2" in sent:
            path = with_escaped_slashes(request, sent)
        path = path[self._start :] or "/"
        first = path.split("/", 2)[1]
        if first not in self._first_segments:
            site, path = first.replace(SLASH, "/"), path[len(first) + 1 :] or "/"
            if path.split("/", 2)[1] not in self._first_segments:
                raise _no_route(request)
            self._caller.select_site(site)
        table = self._routes.tables.get(request.method)
        if table is None or (found := table.match(path)) is None:
            return self._without_operation(request, site, path)

        endpoint, from_path = found
        operation = endpoint.operation
        self._caller.require(operation.access)
        if SLASH in path:
            from_path = {name: text.replace(SLASH, "/") for name, text in from_path.items()}
        arguments = endpoint.arguments(request, from_path)
        if operation.forced:
            arguments |= self._caller.forced(operation)
        response = endpoint.response(request, operation.call(arguments))
        return self._cors.share(request, response) if self._cors else response

    def _without_operation(self, request: Request, site: str, path: str) -> werkzeug.Response:
        is_description = self._descriptions.has(path)
        methods = ["GET", "HEAD", "OPTIONS"] if is_description else self._routes.methods(path)
        if not methods:
            raise _no_route(request)
        if request.method not in methods:
            raise MethodNotAllowed(methods, f"This address answers {', '.join(methods)}.")
        response: werkzeug.Response
        if request.method == "OPTIONS":
            response = Response(status=204, headers={"Allow": ", ".join(methods)})
        else:
            response = self._descriptions.answer(request, site, path)
        return self._cors.share(request, response) if self._cors else response


def _no_route(request: Request) -> NotFound:
    return NotFound(f"No operation has the address {request.path[:200]}. The schema lists them.")
