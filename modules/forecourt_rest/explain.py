"""What `forecourt routes` and `forecourt explain` say of the `rest` area."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from forecourt import Area, Request
from forecourt_rest.routing import RestRouter
from forecourt_webapi import Api


@dataclass
class ExplainRest:
    api: Api
    area: Area
    router: RestRouter

    def routes(self) -> list[dict[str, Any]]:
        operations = [
            self.api.listing(each, self.area.prefix + each.route.rule, each.route.method)
            for each in self.api.operations
            if each.route
        ]
        schema = {"path": f"{self.area.prefix}/schema", "methods": ["GET"], "target": "OpenAPI"}
        return [*operations, schema | {"access": self.api.descriptions}]

    def explain(self, request: Request) -> list[dict[str, Any]]:
        site, path, endpoint, from_path = self.router.locate(request)
        steps = [{"name": "site", "outcome": site}] if site else []
        if endpoint is not None:
            return [*steps, self.api.step(endpoint.operation) | {"params": from_path}]
        methods = self.router.methods(request, path)
        outcome = "answered without a service"
        if request.method not in methods:
            outcome = f"405: it answers {', '.join(methods)}"
        return [*steps, {"name": "operation", "outcome": outcome, "final": True}]
