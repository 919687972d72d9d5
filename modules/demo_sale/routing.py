"""A short address for the product of the day."""

from dataclasses import dataclass

from demo_catalog.controllers.frontend.product import View
from forecourt import Match, Request


@dataclass
class DealRouter:
    sku: str

    def match(self, request: Request) -> Match | None:
        return Match(View, {"sku": self.sku}) if request.path == "/deal" else None
