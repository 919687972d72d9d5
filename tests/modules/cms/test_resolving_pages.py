from dataclasses import replace
from datetime import date

import pytest
from lxml import etree, html
from sqlalchemy import Engine, event
from werkzeug.exceptions import NotFound

from forecourt import Assets, Forward, Match, Raw
from forecourt_cms import Manifest, ManifestResolver, ThemeViewRegistrar
from forecourt_site import Domain, DomainUrl, Site
from support.content import BROWSER, MAIN

DESIGN = {
    **{
        f"app/design/frontend/{theme}/templates/forecourt_cms/page.html": (
            f"<h1>{theme} {{{{ context.layout }}}}</h1>{{{{ body }}}}"
        )
        for theme in ("usual", "own", "special")
    },
    "app/design/frontend/usual/layout/wide.toml": '[meta]\nwidth = "wide"',
    "app/design/frontend/usual/layout/narrow.toml": "",
}


def test_one_languages_path_does_not_work_under_anothers_prefix(shop):
    made = shop(MAIN, Site("other", domains=(Domain("/other", "en"),)))
    made.page("/about", "About", key="about")
    made.page("/impressum", "Impressum", key="about", language="de")
    paths = ["/about", "/de/impressum", "/de/about", "/impressum", "/other/about"]
    assert [made.title(path) for path in paths] == ["About", "Impressum", 404, 404, 404]


def test_a_path_matches_however_its_letters_are_encoded(shop, db_url):
    made = shop(MAIN, url=db_url)
    made.page("/%C3%BCber/日本/", "Found")
    tail = "/%E6%97%A5%e6%9c%ac"
    for path in ("/über/日本", f"/%C3%BCber{tail}", f"/%c3%bc%62er{tail}", f"/u%CC%88ber{tail}/"):
        assert made.title(path) == "Found"
    assert made.title("/ÜBER/日本") == made.title("/" + "ü" * 5000) == 404


def test_resolution_goes_redirect_exact_page_wildcard_page(shop, db_url):
    seen = []

    def configure(setup):
        setup.observe("frontend_context_resolved", lambda e: seen.append(dict(e.context.params)))

    made = shop(MAIN, url=db_url, configure=configure)
    made.page("/blog/*", "Post", params={"post": "int"})
    made.page("/blog/on/*", "Day", params={"when": "date", "slug": "str"})
    made.page("/*", "Any")
    made.page("/blog/1", "First")
    made.page("/blog/2", "Second")
    made.redirect("/blog/2", "/blog/1")
    titles = [made.title(f"/blog/{tail}") for tail in ("2", "1", "3", "on/2026-02-28/é")]
    assert titles == [301, "First", "Post", "Day"]
    assert seen == [{}, {"post": 3}, {"when": date(2026, 2, 28), "slug": "é"}]
    for tail in ("x", "03", "٣", "9" * 30, "3/4", "on/2026-02-30/a", "on/20260228/a", "", "*"):
        assert made.title(f"/blog/{tail}") == "Any", tail
    assert made.title("/") == 404


def test_a_page_needs_no_stored_site(shop):
    made = shop()
    made.page("/", "Home", site="default")
    assert made.title("http://any.test/index.php") == "Home"
    assert made.app.client.post("/").status_code == 405


def test_on_a_miss_later_routers_are_asked_and_a_forward_finds_a_page(shop):
    def configure(setup):
        late = Match(lambda: Raw("late"))
        setup.router(lambda request: late if request.path == "/late" else None, order=70)
        setup.route("/alias", lambda: Forward("/about"))

    made = shop(MAIN, configure=configure)
    made.page("/about", "About")
    assert (made.get("/late").text, made.title("/alias")) == ("late", "About")


def test_a_crawler_gets_a_bare_404_and_a_person_the_error_page(shop):
    def missing():
        raise NotFound

    made = shop(replace(MAIN, error_page="lost"), configure=lambda s: s.route("/missing", missing))
    person = {"headers": {"User-Agent": BROWSER}}
    assert "<!doctype html>" in made.get("/nothing", **person).text
    made.page("/lost", "Lost", key="lost")
    for path in ("/nothing", "/missing", "/de/nothing"):
        response = made.get(path, **person)
        assert (response.status_code, response.cache_control.public) == (404, False)
        assert "<h1>Lost</h1>" in response.text and "canonical" not in response.text
    made.page("/weg", "Weg", key="lost", language="de")
    assert "<h1>Weg</h1>" in made.get("/de/nothing", headers={"User-Agent": "curl/8.5"}).text

    statements = []
    event.listen(made.app.get(Engine), "before_cursor_execute", lambda *a: statements.append(a[2]))
    bare = made.get("/missing", headers={"User-Agent": "Mozilla/5.0 (compatible; Googlebot/2.1)"})
    assert (bare.status_code, bare.text) == (404, "Not Found\n")
    assert not [sql for sql in statements if "cms_" in sql]


def test_the_tools_that_people_test_with_get_the_error_page(shop):
    made = shop(replace(MAIN, error_page="lost"))
    made.page("/lost", "Lost", key="lost")
    headless = (
        "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) "
        "HeadlessChrome/131.0.0.0 Safari/537.36"
    )
    agents = (headless, "PostmanRuntime/7.43.0", f"{headless} (compatible; bingbot/2.0)")
    texts = [made.get("/nothing", headers={"User-Agent": agent}).text for agent in agents]
    assert ["<h1>Lost</h1>" in text for text in texts] == [True, True, False]


def test_layout_and_theme_come_from_the_page_else_the_site_else_the_default(shop):
    other = Site("other", layout="narrow", theme="own", domains=(Domain("/other", "en"),))
    made = shop(MAIN, other, files=DESIGN, view={"themes": {"frontend": "usual"}})
    made.page("/a")
    made.page("/wide", layout="wide")
    made.page("/a", site="other")
    made.page("/b", site="other", layout="wide", theme="special")
    titles = [made.title(path) for path in ("/a", "/other/a", "/other/b", "/a")]
    assert titles == ["usual ", "own narrow", "special wide", "usual "]
    assert '<meta name="width" content="wide">' in made.get("/wide").text


def test_a_preference_replaces_the_theme_view_registrar(shop):
    class Fixed(ThemeViewRegistrar):
        def register(self, context):
            super().register(replace(context, theme="special"))

    made = shop(MAIN, files=DESIGN, configure=lambda s: s.preference(ThemeViewRegistrar, Fixed))
    made.page("/a")
    assert made.title("/a") == "special "


def test_a_page_has_canonical_and_hreflang_links_to_what_is_published(shop):
    urls = {"en": "https://shop.test", "pt_BR": "https://shop.test/br", "de": "/de", "fr": "/fr"}
    domains = [Domain(url, language) for language, url in urls.items()]
    made = shop(Site("main", domains=(*domains, Domain("http://alias.test", "en"))))
    for language, path in {"en": "/b/*", "pt-br": "/ação/*", "de": "/d/*", "fr": "/f/*"}.items():
        made.page(path, key="post", language=language, publish=language != "fr")
    head = html.fromstring(made.get("http://alias.test/b/7/?x=1").text)
    assert head.xpath("//link[@rel='canonical']/@href") == ["https://shop.test/b/7"]
    assert {e.get("hreflang"): e.get("href") for e in head.xpath("//link[@hreflang]")} == {
        "de": "http://alias.test/de/d/7",
        "en": "https://shop.test/b/7",
        "pt-BR": "https://shop.test/br/a%C3%A7%C3%A3o/7",
    }


def test_the_sitemap_lists_what_visitors_see_and_is_split_when_long(shop, db_url, monkeypatch):
    def locations(url):
        return etree.fromstring(made.get(url).data).xpath("//*[local-name()='loc']/text()")

    made = shop(replace(MAIN, error_page="lost"), url=db_url)
    assert made.title("/sitemap.xml") == 404
    made.page("/")
    made.page("/a&b")
    made.page("/", language="de")
    made.page("/x", language="fr")
    made.page("/blog/*")
    made.page("/draft", publish=False)
    made.page("/lost", key="lost")
    everything = ["http://localhost/", "http://localhost/a&b", "http://localhost/de"]
    assert locations("/sitemap.xml") == everything
    monkeypatch.setattr("forecourt_cms.frontend.sitemap.PER_FILE", 2)
    assert [url for part in locations("/sitemap.xml") for url in locations(part)] == everything
    assert made.title("/sitemap.xml?part=3") == 404


@pytest.mark.parametrize("is_replaced", [False, True])
def test_the_resolver_decides_the_manifest_and_contributors_add_to_it(shop, is_replaced):
    shared = Manifest("islands", {"count": 0})

    class Islands(ManifestResolver):
        def resolve(self, context):
            return shared

    class Chat:
        def contribute(self, context, manifest):
            manifest.flags["count"] += 1
            manifest.flags["title"] = context.page.content.title
            manifest.scripts.append("/chat.js")

    def configure(setup):
        if is_replaced:
            setup.preference(ManifestResolver, Islands)
            setup.add("manifest_contributors", Chat, area="frontend")

    made = shop(MAIN, configure=configure)
    made.page("/a", "</script>")
    made.get("/a")
    scripts = html.fromstring(made.get("/a").text).xpath("//script")
    manifest = '{"flags": {"count": 1, "title": "\\u003c/script\\u003e"}, "strategy": "islands"}'
    assert [s.get("src") or s.text for s in scripts] == (["/chat.js", manifest] * is_replaced)


def test_preferences_replace_the_assets_registry_and_the_url_generator(shop):
    class Inline(Assets):
        def tag(self, name, kind=None):
            return f"<!-- {name} -->"

    class OnCdn(DomainUrl):
        def __call__(self, target="/", /, **params):
            return "https://cdn.test" + self.path(target, **params)

    def page(cls, replacement):
        made = shop(
            MAIN,
            configure=lambda setup: setup.preference(cls, replacement),
            site={"use_site_domain_for_urls": True},
        )
        made.page("/a")
        return made.get("/a").text

    assert "<!-- forecourt::css/base.css -->" in page(Assets, Inline)
    assert 'href="https://cdn.test/static/' in page(DomainUrl, OnCdn)
