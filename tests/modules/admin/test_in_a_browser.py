"""The demo's admin under gunicorn, in Chromium. Each test also fails on a console error."""

import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from forecourt.testing import TestApplication
from support.admin import FAST_HASHES, PASSWORD, SECRET, add_user
from support.server import CHECKOUT, gunicorn

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH")
expect.set_options(timeout=30_000)

WIDE, NARROW = {"width": 1280, "height": 800}, {"width": 360, "height": 740}
SCREENS = """
    / /cms/page /cms/page/edit /cms/page/edit?id=3 /cms/page/history?id=3 /cms/redirect /media/file
    /media/file/edit?path=catalog/a2.webp /catalog/product /auth/user/edit?id=1 /auth/role/edit?id=1
    /auth/token /system/audit /site/index/edit?code=main /settings /cron/job /indexer /cache
    /system/inspector?url=/about /system/inspector/di?name=SalePrices /system/inspector/modules
""".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def server(installed_demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    paths = {
        "var": str(shutil.copytree(installed_demo, folder / "var")),
        "pub": str(folder / "pub"),
    }
    app = TestApplication(CHECKOUT, {"paths": paths, "security": {"secret": SECRET}} | FAST_HASHES)
    add_user(app, "bob", "admin.media")
    app.close()
    env = {f"FORECOURT__PATHS__{name.upper()}": path for name, path in paths.items()}
    env["FORECOURT__SECURITY__SECRET"] = SECRET
    with gunicorn(CHECKOUT, "--preload", "--workers=2", "--threads=4", env=env) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        arguments = ["--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=arguments)


@pytest.fixture
def page(browser, server):
    with browser.new_context(base_url=server.url, viewport=WIDE) as context:
        errors = []
        context.on(
            "console", lambda message: message.type == "error" and errors.append(message.text)
        )
        context.on("weberror", lambda error: errors.append(str(error.error)))
        yield context.new_page()
    assert errors == []


def log_in(page, name="ada"):
    """By the keyboard alone."""
    page.goto("/admin")
    expect(page.get_by_label("User name")).to_be_focused()
    page.keyboard.type(name)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD + "\n")
    expect(page.get_by_role("heading", name=f"Hello, {name}")).to_be_visible()


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).first.click()
    page.wait_for_load_state()


def assert_accessible(page):
    options = {"resultTypes": ["violations"], "iframes": False}
    found = Axe().run(page, options=options).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url


def test_an_editor_edits_previews_and_publishes_a_cached_page(page, server):
    assert "hit" in [server.request("/about") for _ in range(2)][1].headers["Cache-Status"]
    log_in(page)
    click(page, "link", "Pages")
    click(page, "link", "About us")
    page.get_by_label("Text", exact=True).fill("Open on Sundays")
    page.keyboard.press("Control+A")
    click(page, "button", "Heading")
    click(page, "button", "Preview")
    expect(
        page.frame_locator("iframe").get_by_role("heading", name="Open on Sundays")
    ).to_be_visible()
    assert_accessible(page)
    unchanged = server.request("/about")
    assert "Sundays" not in unchanged.text

    click(page, "button", "Publish")
    expect(page.get_by_role("status")).to_have_text("Published “About us”.")
    page.goto("/about")
    expect(page.get_by_role("heading", name="Open on Sundays")).to_be_visible()
    changed = server.request("/about")
    assert "Sundays" in changed.text and "hit" in changed.headers["Cache-Status"]


def test_a_product_gets_a_validation_error_and_then_a_picture(page):
    log_in(page)
    click(page, "link", "Products")
    click(page, "link", "New product")
    page.get_by_label("SKU").fill("J1")
    page.get_by_label("Name").fill("Jug")
    page.get_by_label("Price").fill("-4")
    click(page, "button", "Save")
    expect(page.get_by_role("alert")).to_be_focused()
    expect(page.get_by_label("Price")).to_have_accessible_description(
        "Give a price from 0 to 999,999."
    )
    expect(page.get_by_label("Name")).to_have_value("Jug")
    assert_accessible(page)

    page.get_by_label("Price").fill("4")
    page.get_by_label("Picture").set_input_files(next(CHECKOUT.glob("modules/demo_*/**/a2.webp")))
    click(page, "button", "Save")
    click(page, "link", "Jug")
    expect(page.get_by_alt_text("present picture")).not_to_have_js_property("naturalWidth", 0)


def test_deleting_asks_first(page):
    log_in(page)
    page.goto("/admin/catalog/product?q=D1")
    expect(page.get_by_role("button", name="Delete")).to_be_disabled()
    page.get_by_label("Tick every row").check()
    click(page, "button", "Delete")
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()
    click(page, "button", "Delete")
    page.get_by_role("dialog").get_by_text("Delete", exact=True).click()
    expect(page.get_by_role("status")).to_have_text("Deleted the product D1.")


def test_a_narrow_role_neither_sees_nor_reaches_the_rest(page):
    log_in(page, "bob")
    expect(page.get_by_role("navigation", name="Admin").get_by_role("link")).to_have_text(
        ["Home", "Media"]
    )
    expect(page.get_by_role("main").get_by_role("link")).to_have_count(1)
    for path in SCREENS[1:]:
        status = page.request.get(f"/admin{path}").status
        assert status == (200 if path.startswith("/media") else 403), path


def test_a_login_that_has_ended_costs_no_text(page):
    log_in(page)
    page.goto("/admin/cms/page/edit?id=2")
    page.get_by_label("Text", exact=True).fill("An hour of work")
    page.context.clear_cookies()
    click(page, "button", "Save draft")
    expect(page.get_by_role("dialog")).to_contain_text("Your login has ended")
    log_in(page.context.new_page())
    click(page, "button", "Close")
    click(page, "button", "Save draft")
    expect(page.get_by_role("status")).to_contain_text("Saved a draft")
    expect(page.get_by_label("Text", exact=True)).to_have_value("An hour of work")


@pytest.mark.parametrize(("viewport", "scheme"), [(WIDE, "light"), (NARROW, "dark")])
def test_every_kind_of_screen_is_accessible_and_fits(page, viewport, scheme):
    page.set_viewport_size(viewport)
    page.emulate_media(color_scheme=scheme)
    page.goto("/admin/login")
    assert_accessible(page)
    log_in(page)
    for path in SCREENS:
        assert page.goto(f"/admin{path}").status == 200
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], path
        assert_accessible(page)
    if viewport is NARROW:
        click(page, "button", "Menu")
    click(page, "link", "Users")
    expect(page.get_by_role("heading", name="Users")).to_be_visible()
