from decimal import Decimal

import pytest
from werkzeug.exceptions import NotFound

from demo_catalog.products import Product, Products
from forecourt_db import Migrations
from support.server import CHECKOUT


@pytest.fixture
def demo(forecourt_app, db_url):
    return forecourt_app(CHECKOUT, config={"db": {"url": db_url}})


def test_the_demo_waits_for_setup_and_then_sells_from_the_database(demo):
    assert demo.client.get("/catalog/product/view/sku/A1").status_code == 503
    demo.install()
    assert "Enamel mug" in demo.client.get("/catalog/product/view/sku/A1").text
    assert demo.client.get("/catalog/product/view/sku/Z9").status_code == 404


def test_the_models_and_migrations_of_every_module_agree(demo):
    assert demo.install().get(Migrations).differences() == []


def test_products_are_saved_and_deleted_and_setup_does_not_bring_them_back(demo):
    objects = demo.install().bootstrap.object_manager()
    with objects.scope():
        products = objects.get(Products)
        assert len(products.all()) == 12
        changed = products.save(Product(sku="A1", name="Tin mug", price=Decimal("7.5")))
        assert (str(changed.price), changed.description[:5]) == ("7.50", "Holds")
        products.save(Product(sku="Z9", name="Whisk", price=Decimal(6)))
        products.delete("B1")
    demo.install()
    with objects.scope():
        products = objects.get(Products)
        assert [products.get(sku).name for sku in ("A1", "Z9")] == ["Tin mug", "Whisk"]
        with pytest.raises(NotFound):
            products.get("B1")
