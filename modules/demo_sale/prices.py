"""Lower prices, for the frontend only."""

from dataclasses import dataclass
from decimal import Decimal

from demo_catalog.prices import Prices
from demo_catalog.products import Product


@dataclass
class SalePrices(Prices):
    percent_off: int

    def of(self, product: Product) -> Decimal:
        return round(super().of(product) * (100 - self.percent_off) / 100, 2)
