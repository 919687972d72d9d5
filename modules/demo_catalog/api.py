"""The catalog as a service. etc/webapi.toml makes it REST routes and SOAP operations."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from msgspec import Meta
from sqlalchemy import select
from sqlalchemy.orm import Session

from demo_catalog import models, products
from demo_catalog.prices import Prices
from forecourt_db import lock
from forecourt_webapi import InvalidInput, SearchCriteria, SearchResult, ServiceError

# Text with a control character could be stored, but SOAP could not send it back.
_TEXT = r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]*$"
_SKU = r"^[A-Za-z0-9][A-Za-z0-9_./-]*$(?!\n)"

Sku = Annotated[str, Meta(min_length=1, max_length=64, pattern=_SKU, examples=["A1"])]


@dataclass(frozen=True)
class Product:
    """Something that the shop sells."""

    sku: Sku
    name: Annotated[str, Meta(min_length=1, max_length=255, pattern=_TEXT, examples=["Enamel mug"])]
    price: Annotated[Decimal, Meta(ge=0, lt=100_000_000, multiple_of=0.01)]
    description: Annotated[str, Meta(max_length=10_000, pattern=_TEXT, examples=["A mug."])] = ""


class SkuTaken(ServiceError):
    code = 409
    error_code = "sku_taken"
    description = "Another product has this SKU."


@dataclass
class Products:
    """The shop's products. Anyone can read them."""

    stock: products.Products
    prices: Prices
    session: Session

    def get(self, sku: Sku) -> Product:
        """Return one product."""
        return self._shown(self.stock.get(sku))

    def search(self, criteria: SearchCriteria | None = None) -> SearchResult[Product]:
        """Find products.

        Args:
            criteria: The fields are `sku`, `name`, `price` and `description`.
        """
        row = models.Product
        fields = {c.key: c for c in (row.sku, row.name, row.price, row.description)}
        found = (criteria or SearchCriteria()).apply(self.session, select(row), fields)
        return found.map(self._shown)

    def create(self, product: Product) -> Product:
        """Add a product whose SKU is new."""
        lock(self.session, f"product {product.sku}")
        if self.session.get(models.Product, product.sku):
            raise SkuTaken(f"There is a product {product.sku} already. Save it, to change it.")
        return self.save(product.sku, product)

    def save(self, sku: Sku, product: Product) -> Product:
        """Add or replace the product with this SKU."""
        if product.sku != sku:
            raise InvalidInput({"product.sku": f"It must be {sku}: a SKU cannot be changed."})
        return self._shown(self.stock.save(models.Product(**vars(product))))

    def delete(self, sku: Sku) -> None:
        """Remove a product."""
        self.stock.delete(sku)

    def _shown(self, row: models.Product) -> Product:
        return Product(row.sku, row.name, self.prices.of(row), row.description)
