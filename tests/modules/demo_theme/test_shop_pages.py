import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from forecourt import Maintenance
from support.server import CHECKOUT, gunicorn


def test_the_sale_adds_its_badge_before_the_catalogs_price(forecourt_app):
    html = forecourt_app(CHECKOUT).install().client.get("/catalog/product/view/sku/A1").text
    assert html.index("<h1>Enamel mug") < html.index("Sale: save 20%") < html.index("€9.60")
    off = {"modules": {"demo_sale": False}}
    html = (
        forecourt_app(CHECKOUT, config=off)
        .install()
        .client.get("/catalog/product/view/sku/A1")
        .text
    )
    assert "Sale" not in html and "€12.00" in html


def test_the_shop_speaks_german(forecourt_app):
    config = {"i18n": {"locale": "de"}, "modules": {"demo_content": False}}
    client = forecourt_app(CHECKOUT, config=config).install().client
    html = client.get("/deal").text
    for part in ('lang="de"', "Schwanenhalskessel", "Angebot des Tages", "38,40\xa0€", "Über uns"):
        assert part in html
    assert "3 Tage" in client.get("/help/delivery").text


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_pages_fit_the_screen_load_whole_and_pass_the_accessibility_rules(forecourt_app):
    app = forecourt_app(CHECKOUT).install()
    config = app.bootstrap.config
    keys = ("paths.var", "paths.pub", "security.secret")
    env = {f"FORECOURT__{key.upper().replace('.', '__')}": config[key] for key in keys}
    with gunicorn(CHECKOUT, "--threads", "4", env=env) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page, loaded = browser.new_page(), []
        page.on("response", lambda r: loaded.append((r.url, r.status, r.request.resource_type)))

        def inspect(path):
            page.goto(server.url + path)
            backgrounds = set()
            for width, scheme in ((1200, "light"), (320, "dark")):
                page.set_viewport_size({"width": width, "height": 800})
                page.emulate_media(color_scheme=scheme)
                backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
                assert page.evaluate("document.documentElement.scrollWidth") == width, path
                results = Axe().run(page)
                assert not results.violations_count, results.generate_report()
            assert len(backgrounds) == 2

        for path in ("/", "/deal", "/help/delivery", "/nothing/here"):
            inspect(path)
        app.get(Maintenance).turn_on(())
        page.wait_for_timeout(1100)
        assert server.request("/").status == 503
        inspect("/")
        browser.close()
    assert all(url.startswith(server.url) for url, _, _ in loaded)
    assert [url for url, status, kind in loaded if status >= 400 and kind != "document"] == []
