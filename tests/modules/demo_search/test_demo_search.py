import re
from xml.etree import ElementTree

import pytest

from demo_catalog.products import Product, Products
from forecourt_cron import Scheduler
from forecourt_media import MediaFiles
from support.postgres import db_url  # noqa: F401
from support.server import CHECKOUT


@pytest.fixture
def shop(forecourt_app, db_url):  # noqa: F811
    return forecourt_app(CHECKOUT, config={"db": {"url": db_url}}).install()


def found(shop, query):
    response = shop.client.get("/search", query_string={"q": query})
    assert response.status_code == 200
    return list(dict.fromkeys(re.findall(r"/product/view/sku/(\w+)", response.text)))


def using(shop, cls, work):
    objects = shop.bootstrap.object_manager()
    with objects.scope():
        return work(objects.get(cls))


def test_the_search_finds_products_by_words_and_follows_changes(shop):
    assert found(shop, "MUGS") == ["A1"]
    assert found(shop, "stéel kni") == ["C3"]
    assert found(shop, "leinenschurze") == ["B1"]
    assert found(shop, "glass") == ["D1", "B2"]
    for query in ("", "%", "mug kettle", "x" * 5000):
        assert found(shop, query) == []
    assert "<b>x" not in shop.client.get("/search?q=<b>x").text

    using(shop, Products, lambda products: products.save(Product(sku="A1", name="Tin beaker")))
    assert (found(shop, "mug"), found(shop, "beaker")) == ([], ["A1"])
    using(shop, Products, lambda products: products.delete("A1"))
    assert found(shop, "beaker") == []


def test_the_job_writes_a_sitemap_with_absolute_links(shop):
    assert using(shop, Scheduler, lambda jobs: jobs.run("write_sitemap")).status == "success"
    links = [url[0].text for url in ElementTree.XML(shop.client.get("/sitemap-products.xml").data)]
    assert len(links) == 12
    assert links[0] == "http://127.0.0.1:8000/catalog/product/view/sku/A1"


def test_setup_gives_every_product_a_picture_once(shop):
    pictures = [product.picture for product in using(shop, Products, lambda each: each.all())]
    assert len({shop.client.get(f"/media/{path}").data for path in pictures}) == 12
    using(shop, MediaFiles, lambda files: files.delete(pictures[0]))
    shop.install()
    assert shop.client.get(f"/media/{pictures[0]}").status_code == 404
