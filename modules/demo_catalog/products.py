"""The shop's products."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session
from werkzeug.exceptions import NotFound

from demo_catalog.models import Product
from forecourt_db import lock

__all__ = ["Product", "Products"]


@dataclass
class Products:
    session: Session

    def all(self) -> list[Product]:
        return list(self.session.scalars(select(Product).order_by(Product.sku)))

    def get(self, sku: str) -> Product:
        if product := self.session.get(Product, sku):
            return product
        raise NotFound(f"There is no product {sku}.")

    def save(self, product: Product) -> Product:
        """Add a product, or copy the attributes that it has onto the one with its SKU."""
        lock(self.session, f"product {product.sku}")
        stored = self.session.merge(product)
        self.session.flush()
        self.session.refresh(stored)  # The price comes back as it was stored, with two places.
        return stored

    def delete(self, sku: str) -> None:
        self.session.delete(self.get(sku))
        self.session.flush()
