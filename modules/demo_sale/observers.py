"""Tells every client of the sale."""

from dataclasses import dataclass

from forecourt import Config, SendResponseBefore


@dataclass
class Stamp:
    config: Config

    def execute(self, event: SendResponseBefore) -> None:
        event.response.headers["X-Sale"] = f"{self.config['sale.percent_off']}% off in the shop"
