"""The shop's products."""

from dataclasses import dataclass
from decimal import Decimal

from werkzeug.exceptions import NotFound


@dataclass(frozen=True)
class Product:
    sku: str
    name: str
    price: Decimal
    description: str = ""


_STOCK = (
    Product("A1", "Enamel mug", Decimal("12.00"), "Holds a third of a litre, and takes a knock."),
    Product("A2", "Pour-over kettle", Decimal("48.00"), "A narrow spout for a slow, even pour."),
    Product("B1", "Linen apron", Decimal("36.50"), "Washed linen with two deep pockets."),
)


class Products:
    def all(self) -> list[Product]:
        return list(_STOCK)

    def get(self, sku: str) -> Product:
        for product in _STOCK:
            if product.sku == sku:
                return product
        raise NotFound(f"There is no product {sku}.")
