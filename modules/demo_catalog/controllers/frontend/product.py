"""The product list, and a product's page. Their blocks are in view/frontend/layout/."""

from dataclasses import dataclass

from demo_catalog.prices import Prices
from demo_catalog.products import Products
from forecourt import Action, Head, Page, Translator


@dataclass
class Index(Action):
    products: Products
    prices: Prices

    def execute(self) -> Page:
        return Page({"products": self.products.all(), "prices": self.prices})


@dataclass
class View(Action):
    products: Products
    prices: Prices
    head: Head
    translator: Translator

    def execute(self, sku: str) -> Page:
        product = self.products.get(sku)
        self.head.meta("description", self.translator.gettext(product.description))
        context = {"product": product, "price": self.prices.of(product)}
        return Page(context, title=self.translator.gettext(product.name))
