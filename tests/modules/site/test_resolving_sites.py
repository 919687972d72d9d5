import functools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import Engine, event

from forecourt import Match, Raw, Request, SiteContext, Url
from forecourt_site import Domain, Site
from support.content import MAIN


def echo(request: Request, site: SiteContext, url: Url):
    return Raw(f"{site.site} {site.locale} {request.path} {url(request.path)}")


def routes(setup):
    setup.route("/", echo, name="home")
    setup.router(lambda request: Match(echo), order=50)


def site(code, *urls, **fields):
    return Site(code, domains=tuple(Domain(url, "en") for url in urls), **fields)


@pytest.fixture
def echoing(shop):
    return functools.partial(shop, modules=["forecourt_site"], configure=routes)


def answer(shop, host, path="/", **headers):
    response = shop.get(path, headers={"Host": host, **headers})
    return response.text.split()[0] if response.status_code == 200 else response.status_code


def test_with_no_site_stored_one_default_site_answers_on_every_host(echoing):
    shop = echoing(i18n={"locale": "fr"})
    assert shop.get("http://anything.test:81/a").text == "default fr /a /a"


def test_hosts_match_whatever_their_case_and_spelling(echoing):
    shop = echoing(
        site("shop", "http://Shop.Test:80"),
        site("six", "http://[2001:DB8:0::1]:8080"),
        site("books", "http://bücher.test"),
        site("safe", "https://safe.test"),
    )
    for host in ("shop.test", "SHOP.test", "shop.test:80", "shop.test."):
        assert answer(shop, host) == "shop"
    assert answer(shop, "[2001:db8::1]:8080") == answer(shop, "[2001:0DB8::0:1]:8080") == "six"
    assert answer(shop, "xn--bcher-kva.test") == "books"
    assert answer(shop, "safe.test:443", "https://safe.test/") == "safe"
    assert answer(shop, "safe.test") == "safe"
    assert answer(shop, "other.test") == answer(shop, "[2001:db8::1]") == 404


def test_the_forwarded_host_counts_only_from_a_trusted_proxy(echoing):
    shop = echoing(site("inner", "http://inner.test"), site("outer", "https://shop.test"))
    forwarded = {"X-Forwarded-Host": "Shop.test:443", "X-Forwarded-Proto": "https"}
    assert answer(shop, "inner.test", **forwarded) == "inner"
    trusting = shop.again(http={"trusted_proxies": ["127.0.0.1"]})
    assert answer(trusting, "inner.test", **forwarded) == "outer"


def test_two_sites_can_differ_by_port_or_by_scheme_alone(echoing):
    urls = ("http://a.test", "http://a.test:8001", "https://a.test")
    shop = echoing(*(site(f"s{n}", url) for n, url in enumerate(urls)))
    assert [shop.get(url).text.split()[0] for url in urls] == ["s0", "s1", "s2"]
    assert answer(shop, "a.test:8002") == 404


def test_an_exact_host_comes_before_any_host_and_the_longest_prefix_first(echoing):
    shop = echoing(
        site("any", "/", "/a/b/c"),
        site("exact", "http://a.test", "http://b.test/only"),
        site("deep", "http://a.test/a/b"),
        Site("off", domains=(Domain("http://a.test/a", "en", enabled=False),)),
    )
    assert shop.get("http://a.test/a/b/c").text == "deep en /c /a/b/c"
    assert shop.get("http://a.test/a/x").text == "exact en /a/x /a/x"
    assert shop.get("http://b.test/a/b/c/d").text == "any en /d /a/b/c/d"


def test_a_prefix_is_a_whole_segment_and_is_removed_once_and_added_once(echoing):
    domains = (Domain("/", "en"), Domain("/ja", "ja"), Domain("/español", "es"))
    shop = echoing(Site("main", domains=domains))
    assert shop.get("/japanese-food").text == "main en /japanese-food /japanese-food"
    assert shop.get("/ja/japanese-food").text == "main ja /japanese-food /ja/japanese-food"
    assert shop.get("/ja/ja/x").text == "main ja /ja/x /ja/ja/x"
    assert shop.get("/ja").text == shop.get("/ja/").text == "main ja / /ja"
    assert shop.get("/espan%CC%83ol/x").text == "main es /x /espa%C3%B1ol/x"
    mounted = shop.get("/ja/x", base_url="http://localhost/shop")
    assert mounted.text == "main ja /x /shop/ja/x"


def test_an_index_file_is_its_folder_and_a_final_slash_is_dropped(echoing):
    shop = echoing(MAIN)
    paths = ["/index.py", "/de/index.php", "/a/index.php/", "/a/", "/myindex.php", "/index.py/a"]
    found = [shop.get(path).text.split()[2] for path in paths]
    assert found == ["/", "/", "/a", "/a", "/myindex.php", "/index.py/a"]


def test_the_default_site_redirect_keeps_the_path_and_the_raw_query(echoing):
    domains = (Domain("http://off.test", "en", False), Domain("https://shop.test/en", "en"))
    shop = echoing(Site("main", domains=domains), site={"redirect_default_site": True})
    response = shop.get("http://old.test/caf%C3%A9/100%25?b=%2F+x&a=%26&a")
    assert response.status_code == 302
    assert response.location == "https://shop.test/en/caf%C3%A9/100%25?b=%2F+x&a=%26&a"
    assert shop.get("http://old.test/en/a").location == "https://shop.test/en/a"


@pytest.mark.parametrize("home", ["https://shop.test", "http://shop.test:81/en", "/en"])
def test_the_default_site_redirect_cannot_loop(echoing, home):
    shop = echoing(site("main", home), site={"redirect_default_site": True})
    target = shop.get("http://old.test//evil.test/a").location
    assert target.startswith(home)
    assert shop.get(target).status_code == 200
    # A proxy that ends TLS, and is not trusted to say so.
    assert shop.get(target.replace("https:", "http:")).status_code == 200


def test_there_is_no_redirect_to_where_the_visitor_is_or_to_nowhere(echoing):
    shop = echoing(site("main", "https://shop.test"), site={"redirect_default_site": True})
    assert answer(shop, "127.0.0.1:8000", **{"X-Forwarded-Host": "shop.test"}) == 404
    shop.save_sites(Site("main", domains=(Domain("https://shop.test", "en", False),)))
    assert answer(shop, "shop.test") == 404


def test_resolving_a_site_takes_no_query_for_each_request(echoing, monkeypatch):
    shop = echoing(MAIN)
    monkeypatch.setattr("forecourt_site.directory.TRUSTED_SECONDS", 600)
    worker = shop.again()
    worker.get("/de")
    statements = []
    event.listen(worker.app.get(Engine), "before_execute", lambda *a: statements.append(a))
    assert {answer(worker, f"host{n}.test") for n in range(20)} == {"main"}
    assert statements == []


def test_no_host_or_path_gives_a_500(echoing):
    sites = MAIN.domains[1:], (Domain("http://[::1]:81/a/b", "en"),)
    shop = echoing(
        Site("a", domains=sites[0]),
        Site("b", domains=sites[1]),
        site={"redirect_default_site": True},
    )
    pieces = st.sampled_from(["/", "de", "a", "b", "%", "\xc3\xa9", "\xff", "\n", ".", "index.py"])

    @given(st.text("[]:.1a-Z/@ \xe9", max_size=12), st.lists(pieces, max_size=8).map("".join))
    def check(host, path):
        environ = {"HTTP_HOST": host, "PATH_INFO": f"/{path}", "QUERY_STRING": path}
        assert shop.get("/", environ_overrides=environ).status_code < 500

    check()


def test_in_developer_mode_an_unknown_host_is_told_the_fix(shop):
    made = shop(Site("main", domains=(Domain("http://shop.test", "en"),)))
    texts = [
        each.get("http://shop.test:8000/").text for each in (made, made.again(mode="developer"))
    ]
    assert ["with this host and port" in text for text in texts] == [False, True]
