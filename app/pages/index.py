"""What the home page shows."""

from typing import Any

from demo_catalog.prices import Prices
from demo_catalog.products import Products
from forecourt import Config


def page(products: Products, prices: Prices, config: Config) -> dict[str, Any]:
    stock = products.all()
    deal = next((product for product in stock if product.sku == config.get("sale.deal")), None)
    return {"deal": deal, "favourites": stock[::3][:4], "prices": prices}
