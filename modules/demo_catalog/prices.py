"""What a product costs: the class that other modules replace."""

from decimal import Decimal

from demo_catalog.products import Product


class Prices:
    def of(self, product: Product) -> Decimal:
        return product.price
