"""What `forecourt routes` and `forecourt explain` say of the `soap` area."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from forecourt import Area, Request
from forecourt_soap.descriptions import Descriptions
from forecourt_webapi import Api


@dataclass
class ExplainSoap:
    api: Api
    area: Area
    descriptions: Descriptions

    def routes(self) -> list[dict[str, Any]]:
        operations = [
            self.api.listing(each, f"{self.area.prefix}?services={each.service}", "POST")
            for each in self.api.operations
        ]
        wsdl = {"path": f"{self.area.prefix}?wsdl", "methods": ["GET"], "target": "WSDL"}
        return [*operations, wsdl | {"access": self.api.descriptions}]

    def explain(self, request: Request) -> list[dict[str, Any]]:
        """The Body picks the operation, so each one that the address offers is shown."""
        services = self.descriptions.chosen(request)
        if request.method == "POST":
            return [self.api.step(each) for each in self.api.operations if each.service in services]
        outcome = f"?wsdl and ?wsdl_list describe {', '.join(services)}; a call is a POST"
        return [{"name": "description", "outcome": outcome, "access": self.api.descriptions}]
