"""The product list, and a product's page."""

from dataclasses import dataclass

from demo_catalog.prices import Prices
from demo_catalog.products import Products
from forecourt import Action, Template


@dataclass
class Index(Action):
    products: Products
    prices: Prices

    def execute(self) -> Template:
        context = {"products": self.products.all(), "prices": self.prices}
        return Template("demo_catalog::list.html", context)


@dataclass
class View(Action):
    products: Products
    prices: Prices

    def execute(self, sku: str) -> Template:
        product = self.products.get(sku)
        context = {"product": product, "price": self.prices.of(product)}
        return Template("demo_catalog::product.html", context)
