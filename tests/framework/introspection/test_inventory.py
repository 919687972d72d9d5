import pytest

from forecourt import Inspector
from forecourt.introspection.modules import STOCK_MODULES
from support.server import CHECKOUT
from support.wired import SHOP

MASK = "********"


def test_modules_come_in_order_each_with_why_it_is_on_or_off(forecourt_app):
    files = SHOP | {"modules/old/etc/module.toml": "", "etc/config.toml": "modules.old = false"}
    app = forecourt_app(files=files, modules=["forecourt_session"])
    found = {module["name"]: module for module in app.get(Inspector).modules()}
    assert list(found)[:4] == ["acme", "forecourt_store", "forecourt_session", "sale"]
    assert (found["acme"]["reason"], found["acme"]["summary"]) == ("in modules/", "Sells things.")
    assert found["forecourt_store"]["reason"] == "needed by forecourt_session"
    assert found["old"]["reason"] == "switched off in etc/config.toml"
    assert found["forecourt_rest"]["enabled"] is False


def test_the_list_of_stock_modules_is_whole():
    assert list(STOCK_MODULES) == sorted(p.name for p in CHECKOUT.glob("modules/forecourt_*/"))


def test_routes_include_those_that_a_source_or_a_router_reports(forecourt_app):
    class Api:
        def routes(self):
            return [{"path": "/partner/V1/x", "methods": ["PUT"], "target": "acme:Api.save"}]

    class Pages:
        def match(self, request): ...

        def routes(self):
            return [{"path": "/about", "target": "about.html"}]

    def configure(setup):
        setup.add("route_sources", Api, area="partner")
        setup.router(Pages)

    routes = forecourt_app(files=SHOP, configure=configure).get(Inspector).routes()
    assert [(r["area"], r["path"], r["methods"], r["access"]) for r in routes] == [
        ("frontend", "/about", ["GET", "HEAD"], None),
        ("frontend", "/products/<int:id>", ["POST"], "acme.products"),
        ("frontend", "/shop/product/view", ["GET", "HEAD"], None),
        ("partner", "/partner/V1/x", ["PUT"], None),
    ]


def test_a_value_comes_with_its_origin_and_those_that_it_overrode(forecourt_app, monkeypatch):
    monkeypatch.setenv("FORECOURT__SHOP__CURRENCY", "CHF")
    inspector = forecourt_app(files=SHOP).get(Inspector)
    (found,) = inspector.config("shop.currency")
    assert (found["value"], found["masked"]) == ("CHF", False)
    assert found["origin"]["file"] == "environment variable FORECOURT__SHOP__CURRENCY"
    assert [origin["file"] for origin in found["overrode"]] == ["modules/acme/etc/config.toml"]
    with pytest.raises(LookupError, match="Did you mean `shop`"):
        inspector.config("sho")


@pytest.mark.parametrize(
    ("key", "value", "shown"),
    [
        ("api_key", "k", MASK),
        ("accessKey", "k", MASK),
        ("smtp_pass", "k", MASK),
        ("pin", 1234, MASK),
        ("old_secrets", ["a", "b"], [MASK, MASK]),
        ("servers", [{"host": "a", "password": "b"}], [{"host": "a", "password": MASK}]),
        ("url", "redis://:pw@cache/0", f"redis://:{MASK}@cache/0"),
        ("url", "https://abc123@errors.test/1", f"https://{MASK}@errors.test/1"),
        ("url", "postgresql://db/x?password=pw&a=b", f"postgresql://db/x?password={MASK}&a=b"),
        ("dsn", "host=db password='p w' user=ann", f"host=db password={MASK} user=ann"),
        ("url", "https://shop.test:8443/a?b=c", "https://shop.test:8443/a?b=c"),
        ("password", "", ""),
        ("token_lifetime", 60, 60),
        ("key_prefix", "shop", "shop"),
        ("limit", float("inf"), "inf"),
    ],
)
def test_secrets_are_masked_and_nothing_else_is(forecourt_app, key, value, shown):
    (found,) = forecourt_app(config={"own": {key: value}}).get(Inspector).config("own")
    assert found["value"] == shown
