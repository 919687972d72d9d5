import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from werkzeug.exceptions import NotFound

from forecourt_cms import EditConflict, PageContent, Pages
from forecourt_site import InvalidContent, Sites
from support.content import MAIN

NOW = datetime.now(UTC)
DAY = timedelta(days=1)


def test_a_draft_is_seen_only_once_published_and_can_be_taken_back(shop, db_url):
    made = shop(MAIN, url=db_url)
    page = made.page("/a", "One", publish=False)
    assert (page.status, made.title("/a")) == ("draft", 404)
    made.edit(page, title="Two")
    assert made.edit(page, title="Three", publish=False).has_draft
    assert made.title("/a") == "Two"
    with made.using(Pages) as pages:
        assert pages.restore(page.id, 1, "cat").version == 4
        history = [(r.number, r.content.title, r.author) for r in pages.revisions(page.id)]
        assert history == [
            (4, "One", "cat"),
            (3, "Three", "bob"),
            (2, "Two", "bob"),
            (1, "One", "ann"),
        ]
        pages.publish(page.id)
    assert made.title("/a") == "One"
    with made.using(Pages) as pages:
        assert pages.unpublish(page.id).status == "unpublished"
    assert made.title("/a") == 404
    with made.using(Pages) as pages:
        pages.delete(page.id)
        for unknown in (page.id, 0, 10**30):
            with pytest.raises(NotFound):
                pages.revision(unknown, 1)


def test_of_two_editors_saving_the_same_page_the_second_is_told(shop, db_url):
    made = shop(MAIN, url=db_url)
    page, together = made.page("/a"), threading.Barrier(2)

    def save(name):
        try:
            with made.using(Pages) as pages:
                version = pages.get(page.id).version
                together.wait(20)
                pages.save(page.id, PageContent("/a", name), version, name, publish=True)
        except EditConflict as conflict:
            return conflict

    with ThreadPoolExecutor(2) as pool:
        [conflict] = filter(None, pool.map(save, ["ann", "bob"]))
    assert str(conflict).startswith(f"{conflict.latest.author} saved this page")
    assert made.title("/a") == conflict.latest.content.title


def test_a_page_is_shown_only_between_its_dates(shop, db_url):
    made = shop(MAIN, url=db_url)
    pages = [
        made.page("/soon", appears_at=NOW + DAY),
        made.page("/over", expires_at=NOW - DAY),
        made.page("/now", appears_at=NOW - DAY, expires_at=NOW + DAY),
    ]
    assert [page.status for page in pages] == ["scheduled", "expired", "published"]
    assert [made.title(page.content.path) for page in pages] == [404, 404, "/now"]


def test_bad_content_is_refused_with_its_field(shop):
    made = shop(MAIN)
    made.page("/taken", key="taken")
    paths = ["about", "/a?b", "/a//b", "/a/../b", "/a*", "/*/a", "/%FF", "/a\n/b", "/taken/"]
    paths += ["/" + "a" * 500, "/a/index.php", "/static/a", "/a" * 9 + "/*"]
    cases = [("path", {"path": path}) for path in paths]
    cases += [
        ("key", {"key": "taken"}),
        ("key", {"key": "two words"}),
        ("site", {"site": "mian"}),
        ("language", {"language": "English"}),
        ("title", {"title": " "}),
        ("title", {"title": "x" * 256}),
        ("body", {"body": "a\0"}),
        ("body", {"body": "x" * 500_001}),
        ("params", {"params": {"post": "int"}}),
        ("params", {"path": "/b/*", "params": {"post": "float"}}),
        ("theme", {"theme": "none"}),
        ("layout", {"layout": "../x"}),
        ("appears_at", {"appears_at": datetime(2030, 1, 1)}),
        ("expires_at", {"appears_at": NOW, "expires_at": NOW}),
    ]
    for field, values in cases:
        with pytest.raises(InvalidContent) as raised:
            made.page(**{"path": "/b", "key": "b", "title": "B"} | values)
        assert raised.value.field == field, values


def test_a_draft_cannot_be_published_onto_a_path_taken_meanwhile(shop):
    made = shop(MAIN)
    page = made.edit(made.page("/a"), path="/b", publish=False)
    made.page("/b", "Other")
    with pytest.raises(InvalidContent, match="has the path /b"), made.using(Pages) as pages:
        pages.publish(page.id)
    assert (made.title("/a"), made.title("/b")) == ("/a", "Other")


def test_a_site_with_pages_cannot_be_deleted(shop):
    made = shop(MAIN)
    made.page("/a")
    with pytest.raises(InvalidContent, match="has 1 page\\."), made.using(Sites) as sites:
        sites.delete("main")
