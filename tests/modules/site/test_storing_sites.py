from dataclasses import replace

import pytest

from forecourt import Raw, SiteContext, Url
from forecourt_db import Migrations
from forecourt_settings import Settings
from forecourt_site import Domain, InvalidContent, Site, Sites
from support.content import MAIN

OUTLET = Site(
    "outlet", domains=(Domain("https://outlet.test", "fr"), Domain("https://outlet.test/de", "de"))
)
SETTINGS = {
    "modules/acme/__init__.py": "",
    "modules/acme/etc/module.toml": "",
    "modules/acme/etc/settings.toml": '[settings."acme.motto"]\ndefault = "plain"',
}


def test_sites_are_stored_whole_and_there_is_always_one_default(shop, db_url):
    made = shop(replace(MAIN, default=False), OUTLET, url=db_url)
    assert made.app.get(Migrations).differences() == []
    with made.using(Sites) as sites:
        assert sites.all() == [MAIN, OUTLET]
        sites.save(replace(OUTLET, default=True))
        assert [(s.code, s.default) for s in sites.all()] == [("outlet", True), ("main", False)]
        with pytest.raises(InvalidContent, match="Make another the default"):
            sites.delete("outlet")
        with pytest.raises(InvalidContent, match="There is a site `main`"):
            sites.create(Site("main"))
        sites.save(replace(OUTLET, domains=MAIN.domains), Site("main", domains=OUTLET.domains))
        assert sites.get("main").domains == OUTLET.domains
        sites.delete("main")
        assert sites.get("main") is None


def test_two_domains_that_differ_only_in_case_are_duplicates(shop, db_url):
    made = shop(OUTLET, url=db_url)
    for url in ("HTTPS://Outlet.TEST", "https://outlet.test:443/de/"):
        with pytest.raises(
            InvalidContent, match=r"duplicate: the stored site `outlet` has"
        ) as raised:
            made.save_sites(Site("b", domains=(Domain(url, "en"),)))
        assert raised.value.field == "domains"


def test_a_bad_site_is_refused_with_its_field(shop):
    made = shop(modules=["forecourt_site"])
    urls = ["shop.test", "ftp://a.test", "http://a.test?x", "http://u@a.test", "http://a.test:0"]
    urls += ["http://[::z]", "/a/../b", "/static/x", "//a.test", "http://"]
    cases = [(Site("a", domains=(Domain(url, "en"),)), "domains") for url in urls]
    cases += [(Site(code), "code") for code in ("", "all", "V1", "a/b", "a" * 65)]
    cases += [(Site("a", theme="none"), "theme"), (Site("a", layout="none"), "layout")]
    cases += [(Site("a", domains=(Domain("/", "German"),)), "domains")]
    for site, field in [*cases, (Site("a", name="a\0"), "name")]:
        with pytest.raises(InvalidContent) as raised:
            made.save_sites(site)
        assert raised.value.field == field, site


def test_every_worker_has_a_change_by_the_time_it_is_acknowledged(shop, db_url):
    def routes(setup):
        @setup.route("/")
        def home(site: SiteContext):
            return Raw(site.locale)

    first = shop(MAIN, url=db_url, configure=routes)
    second = first.again()
    for language in ("fr", "it"):
        second.get("/")
        first.save_sites(replace(MAIN, domains=(Domain("/", language),)))
        assert second.get("/").text == language


def test_a_job_works_for_the_default_site_or_the_one_that_it_names(shop):
    made = shop(MAIN, OUTLET, http={"base_url": "http://base.test"})

    def link(**options):
        with made.using(Url, **options) as url:
            return url.site.site, url.site.locale, url("/a")

    assert link() == ("main", "en", "http://base.test/a")
    assert link(locale="de") == ("main", "de", "http://base.test/de/a")
    assert link(site="outlet") == ("outlet", "fr", "https://outlet.test/a")
    assert link(site="outlet", locale="de") == ("outlet", "de", "https://outlet.test/de/a")
    assert link(site=None) == (None, "en", "http://base.test/a")
    with pytest.raises(LookupError, match="no site `nowhere`"):
        link(site="nowhere")


def test_urls_can_be_bound_to_the_sites_domain(shop):
    def routes(setup):
        @setup.route("/")
        def links(url: Url):
            return Raw(f"{url('/a', q=1)} {url('/static/a.css')}")

    made = shop(OUTLET, configure=routes)
    assert made.get("http://outlet.test/de").text == "/de/a?q=1 /static/a.css"
    bound = made.again(site={"use_site_domain_for_urls": True})
    assert bound.get("http://outlet.test/de").text == (
        "https://outlet.test/de/a?q=1 http://outlet.test/static/a.css"
    )


def test_settings_follow_the_site_and_go_with_it(shop):
    def routes(setup):
        @setup.route("/")
        def motto(settings: Settings):
            return Raw(settings.get("acme.motto"))

    modules = ["forecourt_site", "forecourt_settings"]
    made = shop(MAIN, OUTLET, modules=modules, files=SETTINGS, configure=routes)
    with made.using(Settings) as settings:
        settings.save({"acme.motto": "cheap"}, site="outlet")
    assert [made.get(url).text for url in ("/", "https://outlet.test/")] == ["plain", "cheap"]
    with made.using(Sites) as sites:
        sites.delete("outlet")
        sites.create(OUTLET)
    assert made.get("https://outlet.test/").text == "plain"


def test_the_web_api_selects_the_site_by_its_code(shop):
    files = {
        "modules/acme/__init__.py": """
            from forecourt import SiteContext

            class Where:
                def __init__(self, site: SiteContext) -> None:
                    self.site = site

                def get(self) -> str:
                    return f"{self.site.site} {self.site.locale}"
        """,
        "modules/acme/etc/module.toml": 'depends = ["forecourt_rest", "forecourt_soap"]',
        "modules/acme/etc/webapi.toml": """
            [services.where]
            class = "acme:Where"
            operations.get = { route = "GET /V1/where", access = "anonymous" }
        """,
    }
    made = shop(MAIN, OUTLET, files=files)
    found = [made.get(f"/rest{code}/V1/where").json for code in ("", "/outlet", "/all")]
    assert found == ["main en", "outlet fr", "None en"]
    assert made.get("/rest/nowhere/V1/where").status_code == 404
    envelope = (
        '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/">'
        '<Body><get xmlns="urn:forecourt:where"/></Body></Envelope>'
    )
    reply = made.app.client.post(
        "/soap/outlet?services=where", data=envelope, content_type="text/xml"
    )
    assert "outlet fr" in reply.text
