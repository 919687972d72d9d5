"""The view model of the badge that the sale adds to the catalog's product page."""

from demo_catalog.products import Product
from forecourt import Config


class Badge:
    def __init__(self, config: Config) -> None:
        self.percent_off: int = config["sale.percent_off"]
        self._deal: str = config["sale.deal"]

    def is_deal(self, product: Product) -> bool:
        return product.sku == self._deal
