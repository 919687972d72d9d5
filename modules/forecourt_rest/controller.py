"""The front controller of the `rest` area."""

from __future__ import annotations

import werkzeug
from werkzeug.exceptions import MethodNotAllowed

from forecourt import Request, Response, Result
from forecourt_rest.cors import Cors
from forecourt_rest.descriptions import Descriptions
from forecourt_rest.routing import RestRouter
from forecourt_webapi import Caller


class RestController:
    """Answers `/rest[/<site>|/all]/V1/...` by calling the operation whose route that is."""

    def __init__(
        self, router: RestRouter, caller: Caller, descriptions: Descriptions, cors: Cors
    ) -> None:
        self._router = router
        self._caller = caller
        self._descriptions = descriptions
        self._cors = cors if cors.origins else None

    def dispatch(self, request: Request) -> Result | werkzeug.Response:
        """Return the answer. A failure is raised, so that the scope rolls back."""
        site, path, endpoint, from_path = self._router.locate(request)
        if endpoint is None:
            response = self._without_operation(request, site, path)
        else:
            operation = endpoint.operation
            self._caller.require(operation.access)
            arguments = endpoint.arguments(request, from_path)
            if operation.forced:
                arguments |= self._caller.forced(operation)
            response = endpoint.response(request, operation.call(arguments))
        return self._cors.share(request, response) if self._cors else response

    def _without_operation(self, request: Request, site: str, path: str) -> werkzeug.Response:
        methods = self._router.methods(request, path)
        if request.method not in methods:
            raise MethodNotAllowed(methods, f"This address answers {', '.join(methods)}.")
        if request.method == "OPTIONS":
            return Response(status=204, headers={"Allow": ", ".join(methods)})
        return self._descriptions.answer(request, site, path)
