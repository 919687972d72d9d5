"""The job that tells search engines where the products are."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from demo_catalog.products import Products
from demo_search.models import Sitemap
from forecourt import Templates


@dataclass
class WriteSitemap:
    products: Products
    templates: Templates
    session: Session

    def execute(self) -> str:
        products = self.products.all()
        xml = self.templates.render("demo_search::sitemap.xml", {"products": products})
        self.session.merge(Sitemap(name="products", xml=xml))
        return f"Listed {len(products)} products."
