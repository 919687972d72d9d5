"""View models: what a block needs that its page's action does not give it."""

from dataclasses import dataclass

from demo_catalog.prices import Prices
from demo_catalog.products import Product, Products


@dataclass
class Related:
    products: Products
    prices: Prices

    def to(self, product: Product, limit: int) -> list[Product]:
        """Return other products, those of the same range first."""
        others = [other for other in self.products.all() if other.sku != product.sku]
        return sorted(others, key=lambda other: other.sku[:1] != product.sku[:1])[:limit]
