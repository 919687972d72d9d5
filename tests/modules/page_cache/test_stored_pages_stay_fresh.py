import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from forecourt import Raw
from forecourt_cms import Pages
from forecourt_settings import Settings
from forecourt_site import Domain, Site
from support.content import MAIN
from support.server import INDEX, gunicorn

MODULES = ["forecourt_cms", "forecourt_page_cache"]
LIST = '<widget type="page_list" under="/news"></widget>'


@pytest.fixture
def pair(shop, db_url):
    """One worker to edit through, and another to visit."""
    editor = shop(MAIN, Site("b", domains=(Domain("/b", "en"),)), modules=MODULES, url=db_url)
    return editor, editor.again()


def test_after_an_edit_a_move_or_an_unpublish_any_worker_is_right(pair):
    editor, visitor = pair
    page = editor.page("/a", "One", key="a")
    editor.page("/other")
    editor.page("/a", site="b")
    editor.page("/a", language="de", key="unrelated")
    editor.page("/blog/*")
    unrelated = ["/other", "/b/a", "/de/a", "/blog/1"]
    visitor.warm("/a", *unrelated)
    keys = visitor.get("/a").headers["Surrogate-Key"].split()
    assert {"site:main", f"page:{page.id}", "layout:default", "theme:default"} < set(keys)
    editor.edit(page, title="Two")
    assert visitor.title("/a") == "Two"
    visitor.warm("/a")
    editor.edit(page, path="/c")
    assert (visitor.title("/a"), visitor.title("/c")) == (301, "Two")
    visitor.warm("/c")
    with editor.using(Pages) as pages:
        pages.unpublish(page.id)
    assert visitor.title("/c") == 404
    with editor.using(Pages) as pages:
        pages.delete(page.id)
    assert [url for url in unrelated if not visitor.is_hit(url)] == []


def test_what_is_added_shows_on_the_pages_that_looked_for_it(pair):
    editor, visitor = pair
    editor.page("/news", key="news", body=LIST)
    editor.page("/news/*", "Any")
    visitor.warm("/news", "/news/1", "/news/2", "/sitemap.xml")
    editor.page("/news/1", "First")
    editor.redirect("/news/2", "/news/1")
    assert "First" in visitor.get("/news").text and "/news/1" in visitor.get("/sitemap.xml").text
    assert (visitor.title("/news/1"), visitor.title("/news/2")) == ("First", 301)
    visitor.warm("/news")
    editor.page("/neues", key="news", language="de")
    assert "/de/neues" in visitor.get("/news").text
    visitor.warm("/news")
    editor.save_sites(replace(MAIN, domains=(MAIN.domains[0], Domain("/deutsch", "de"))))
    assert "/deutsch/neues" in visitor.get("/news").text


def test_a_redirect_drops_the_page_that_it_hides_and_no_other(pair):
    editor, visitor = pair
    editor.page("/a")
    editor.page("/other")
    visitor.warm("/a", "/other")
    editor.redirect("/a", "/other")
    assert visitor.title("/a") == 301
    assert visitor.is_hit("/other")


def test_a_passing_date_ends_the_cached_pages_that_it_changes(pair):
    editor, visitor = pair
    editor.page("/news", body=LIST)
    editor.page("/news/*", "Any")
    visitor.get("/news")
    moment = datetime.now(UTC) + timedelta(seconds=4)
    editor.page("/news/soon", "Soon", appears_at=moment)
    editor.page("/ending", "Ending", expires_at=moment)
    visitor.warm("/news", "/news/soon", "/ending")
    assert visitor.get("/ending").cache_control.s_maxage <= 4
    time.sleep(max(0, moment.timestamp() - time.time()))
    assert (visitor.title("/news/soon"), visitor.title("/ending")) == ("Soon", 404)
    assert "Soon" in visitor.get("/news").text


def test_a_page_that_shows_a_setting_follows_it(shop):
    def configure(setup):
        @setup.route("/")
        def motto(settings: Settings):
            return Raw(settings.get("acme.motto"), headers={"Cache-Control": "public, max-age=60"})

    files = {
        "modules/acme/__init__.py": "",
        "modules/acme/etc/module.toml": 'depends = ["forecourt_settings"]',
        "modules/acme/etc/settings.toml": '[settings."acme.motto"]\ndefault = "plain"',
    }
    made = shop(MAIN, modules=MODULES, files=files, configure=configure)
    for site, value in ((None, "global"), ("main", "own"), ("main", "changed")):
        made.warm("/")
        with made.using(Settings) as settings:
            settings.save({"acme.motto": value}, site=site)
        assert made.get("/").text == value


def test_under_gunicorn_every_worker_has_each_edit_at_once(shop, db_url):
    config = f'[db]\nurl = "{db_url}"\n[modules]\n' + "".join(f"{m} = true\n" for m in MODULES)
    files = {"pub/index.py": INDEX, "etc/config.toml": config}
    made = shop(MAIN, modules=MODULES, files=files)
    page, env = made.page("/a"), {"FORECOURT__SECURITY__SECRET": "s" * 40}
    with gunicorn(made.app.root, "--preload", "--workers", "2", env=env) as server:
        for n in range(8):
            made.edit(page, title=f"Edit {n}")
            replies = [server.request("/a") for _ in range(4)]
            assert all(f"<h1>Edit {n}</h1>" in reply.text for reply in replies)
            assert replies[-1].headers["Cache-Status"] == "Forecourt; hit"
