import pytest

from support.postgres import db_url  # noqa: F401

DECLARED = """
[settings."shop.name"]
default = "Corner shop"
label = "Name"

[settings."shop.page_size"]
type = "int"
default = 20
min = 1
max = 100

[settings."shop.tax"]
type = "decimal"
default = 0.1
min = 0.1

[settings."shop.open"]
type = "bool"
per_site = false

[settings."shop.countries"]
type = "list"
choices = ["de", "fr", "nl"]

[settings."shop.api_key"]
secret = true
"""

SITES = """
from forecourt import SiteContext

class Sites(SiteContext):
    def select(self, site):
        if site in ("de", "fr"):
            self.site = site
            return True
        return super().select(site)
"""


@pytest.fixture
def files():
    return {
        "modules/shop/__init__.py": SITES,
        "modules/shop/etc/module.toml": 'depends = ["forecourt_settings"]',
        "modules/shop/etc/di.toml": '[preferences]\n"forecourt:SiteContext" = "shop:Sites"',
        "modules/shop/etc/settings.toml": DECLARED,
    }


@pytest.fixture
def app(forecourt_app, files, db_url):  # noqa: F811
    return forecourt_app(files=files, config={"db": {"url": db_url}}).install()
