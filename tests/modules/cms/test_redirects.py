import pytest

from forecourt_cms import Pages, Redirects
from forecourt_site import InvalidContent
from support.content import MAIN


def where(made, *paths):
    return [made.get(path).location for path in paths]


def test_a_redirect_keeps_the_query_and_the_language(shop):
    made = shop(MAIN)
    made.redirect("/alt", "/über?a=1#top", language="de")
    made.redirect("/out", "https://other.test/x", 302)
    assert where(made, "/de/alt?b=%2F+x&b", "/de/alt", "/out?q=1", "/alt") == [
        "/de/%C3%BCber?a=1&b=%2F+x&b#top",
        "/de/%C3%BCber?a=1#top",
        "https://other.test/x?q=1",
        None,
    ]
    assert (made.title("/de/alt"), made.title("/out")) == (301, 302)


def test_renaming_a_page_twice_makes_neither_a_chain_nor_a_loop(shop, db_url):
    made = shop(MAIN, url=db_url)
    page = made.page("/a", "Page")
    made.redirect("/short", "/a#part")
    made.redirect("/unrelated", "/ab")
    made.edit(page, path="/b")
    made.edit(page, path="/c")
    assert where(made, "/a", "/b", "/short", "/unrelated") == ["/c", "/c", "/c#part", "/ab"]
    made.edit(page, path="/a")
    assert where(made, "/a", "/b", "/c") == [None, "/a", "/a"]
    assert made.title("/a") == "Page"
    made.page("/b", "Newcomer", key="new")
    assert made.title("/b") == "Newcomer"


def test_a_page_that_was_never_published_leaves_no_redirect(shop):
    made = shop(MAIN)
    made.edit(made.page("/a", publish=False), path="/b")
    assert (made.title("/a"), made.title("/b")) == (404, "/a")


def test_a_wildcard_page_takes_its_addresses_along(shop):
    made = shop(MAIN)
    page = made.page("/blog/*", "Post", params={"post": "int"})
    made.page("/blog/about", "About")
    made.edit(page, path="/news/*")
    assert where(made, "/blog/7?x=1", "/blog/a%3Fb", "/blog/about") == [
        "/news/7?x=1",
        "/news/a%3Fb",
        None,
    ]
    made.edit(page, path="/blog/old/*")
    assert where(made, "/blog/7", "/news/7", "/blog/old/x") == ["/blog/old/7", "/blog/old/7", None]


def test_saved_redirects_are_flattened_and_a_loop_is_refused(shop, db_url):
    made = shop(MAIN, url=db_url)
    made.redirect("/a", "/b")
    made.redirect("/b", "/c")
    made.redirect("/z", "/a")
    sale = made.redirect("/c", "/sale", 302)
    made.redirect("/x/*", "/y/*")
    assert where(made, "/a", "/z", "/c") == ["/c", "/c", "/sale"]
    for path, target in (("/q", "/q?x"), ("/sale", "/z"), ("/y/*", "/x/*"), ("/y/1", "/x/1")):
        with pytest.raises(InvalidContent, match="would go round"):
            made.redirect(path, target)
    with made.using(Redirects) as redirects:
        redirects.save("main", "en", "/sale", "/c", id=sale.id)
    assert where(made, "/c", "/sale") == [None, "/c"]
    with made.using(Redirects) as redirects:
        redirects.delete(sale.id)
    assert made.title("/sale") == 404


def test_a_bad_redirect_is_refused_with_its_field(shop):
    made = shop(MAIN)
    made.redirect("/taken", "/x")
    targets = ["javascript:alert(1)", "//evil.test", "/\\evil.test", "about", "http://a:b", "/b/*"]
    cases = [("target", ("/a", target)) for target in [*targets, "https://a.test/\r\nX: 1"]]
    for field, values in [*cases, ("status", ("/a", "/b", 200)), ("path", ("/taken", "/y"))]:
        with pytest.raises(InvalidContent) as raised:
            made.redirect(*values)
        assert raised.value.field == field, values


def test_a_star_that_would_close_a_loop_for_one_path_is_refused(shop):
    made = shop(MAIN)
    made.redirect("/y/1", "/x/1")
    with pytest.raises(InvalidContent, match="go round: /y/1 → /x/1 → /y/1"):
        made.redirect("/x/*", "/y/*")


def test_a_loop_that_opens_when_a_page_is_hidden_is_passed_over(shop):
    made = shop(MAIN)
    page = made.page("/x/1", "Here")
    made.redirect("/x/*", "/y/*")
    made.redirect("/y/1", "/x/1")
    made.redirect("/in", "/x/1")
    assert (where(made, "/y/1"), made.title("/x/1")) == (["/x/1"], "Here")
    with made.using(Pages) as pages:
        pages.unpublish(page.id)
    assert where(made, "/x/1", "/y/1", "/x/2", "/in") == [None, None, "/y/2", "/x/1"]
    assert made.title("/x/1") == 404


def test_an_export_loads_after_a_page_has_moved_under_a_redirected_star(shop):
    made, fresh = shop(MAIN), shop()
    made.edit(made.page("/blog/*"), path="/news/*")
    made.edit(made.page("/news/about", "About"), path="/blog/about")
    file = made.app.root / "export.toml"
    made.run("content", "export", file)
    assert fresh.run("content", "import", file).exit_code == 0
    assert where(fresh, "/news/about", "/blog/about", "/blog/1") == ["/blog/about", None, "/news/1"]


def test_a_full_url_on_the_visitors_own_domain_makes_no_loop(shop):
    made = shop(MAIN)
    made.page("/self", "Self")
    made.redirect("/self", "https://Shop.test:443/self/?from=old")
    made.redirect("/a", "http://shop.test/de/b", 302, language="de")
    made.redirect("/b", "/a", language="de")
    made.redirect("/c", "http://shop.test/c", language="de")
    made.redirect("/docs/*", "http://shop.test/docs/v2/*")
    assert made.title("http://shop.test/self") == "Self"
    assert made.title("http://old.test/self") == 301
    paths = ("/de/a", "/de/b", "/de/c", "/docs/x", "/docs/v2/x")
    assert where(made, *(f"http://shop.test{path}" for path in paths)) == [
        None,
        None,
        "http://shop.test/c",
        "http://shop.test/docs/v2/x",
        None,
    ]


def test_a_307_or_a_308_passes_a_post_on(shop):
    made = shop(MAIN)
    for status in (301, 307, 308):
        made.redirect(f"/{status}", "/hook", status)
    foreign = {"Origin": "https://partner.test"}
    answers = [made.app.client.post(f"/{status}", headers=foreign) for status in (307, 308)]
    assert [(each.status_code, each.location) for each in answers] == [
        (307, "/hook"),
        (308, "/hook"),
    ]
    assert made.app.client.post("/301").status_code == 405
