import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from forecourt import Maintenance, Raw, Request, Response, SiteContext
from forecourt_page_cache import CachePolicy, CacheTags, PageCache, RecordTracker
from forecourt_session import Session
from support.server import forecourt

PUBLIC = {"Cache-Control": "public, max-age=60"}


def public(text="", **headers):
    return Raw(str(text), headers=PUBLIC | headers)


@pytest.fixture
def serving(shop):
    """A project with no database, whose page is `action`, or else counts its renders."""

    def make(action=None, configure=lambda setup: None, modules=(), **config):
        count = itertools.count(1)

        def declare(setup):
            setup.route("/", action or (lambda: public(next(count))), methods=("GET", "POST"))
            configure(setup)

        return shop(modules=["forecourt_page_cache", *modules], configure=declare, **config)

    return make


def detail(response):
    return response.headers["Cache-Status"].rpartition("; ")[2].removeprefix("detail=")


def test_a_hit_keeps_the_pages_headers_and_still_fires_send_response_before(serving):
    def stamp(event):
        event.response.headers.add("X-Stamp", "once")
        event.response.set_cookie("visitor", event.request.headers["X-Who"])

    headers = [*PUBLIC.items(), ("Link", "</a>"), ("Link", "</b>")]
    made = serving(
        lambda: Raw("<p>é", "text/html", headers=headers),
        lambda setup: setup.observe("send_response_before", stamp),
    )
    miss, hit = (made.get("/", headers={"X-Who": who}) for who in ("ann", "bob"))
    assert (detail(miss), detail(hit), hit.data) == ("stored", "hit", miss.data)
    for name in ("Content-Type", "Content-Length", "Link", "ETag", "Cache-Control", "X-Stamp"):
        assert hit.headers.getlist(name) == miss.headers.getlist(name) != []
    assert hit.headers.getlist("Set-Cookie") == ["visitor=bob; Path=/"]
    assert "Age" in hit.headers


def test_an_etag_gives_a_304_and_head_gives_no_body(serving):
    made = serving(lambda: public("page"))
    assert detail(made.app.client.head("/")) == "head"
    etag = made.get("/").headers["ETag"]
    for url, status in (("/", "hit"), ("/?new", "stored")):
        response = made.get(url, headers={"If-None-Match": f'"other", {etag}'})
        assert (response.status_code, response.data, detail(response)) == (304, b"", status)
    assert made.get("/?new", headers={"If-None-Match": '"other"'}).text == "page"
    head = made.app.client.head("/")
    assert (head.data, head.content_length, detail(head)) == (b"", 4, "hit")


def test_only_a_public_whole_200_with_a_lifetime_is_stored(serving):
    controls = ["private, max-age=9", "public", "max-age=9", "public, max-age=9, s-maxage=0"]
    controls += ["public, max-age=9, no-store", "public, max-age=9, no-cache", "public, max-age=x"]
    controls += ["public, max-age=9, No-Store"]
    cases = [(Raw(headers={"Cache-Control": control}), "not-public") for control in controls]
    cases += [
        (Raw(headers=[*PUBLIC.items(), ("Cache-Control", "private")]), "not-public"),
        (Raw(headers=[*PUBLIC.items(), ("Vary", "X-A"), ("Vary", "*")]), "varies-by-everything"),
        (Raw(status=404, headers=PUBLIC), "not-public"),
        (public(**{"Set-Cookie": "a=b"}), "sets-cookie"),
        (public(Vary="*"), "varies-by-everything"),
        (public("x" * 101), "too-large"),
        (Response(iter([b"a"]), headers=PUBLIC), "streamed"),
    ]

    def action(n: int):
        return cases[n][0]

    made = serving(action, page_cache={"max_entry_size": 100})
    assert [detail(made.get(f"/?n={n}")) for n in range(len(cases))] == [why for _, why in cases]
    assert made.app.get(PageCache).status().entries == 0


def test_authorization_a_post_and_a_maintenance_pass_go_round_the_cache(serving):
    made = serving()
    bearer = {"Authorization": "Bearer x"}
    assert made.get("/", headers=bearer).headers["Cache-Control"] == "private, no-cache"
    assert [made.get("/").text, made.get("/", headers=bearer).text] == ["2", "3"]
    assert (made.app.client.post("/").text, made.get("/").text) == ("4", "2")
    made.app.get(Maintenance).turn_on(["127.0.0.1"])
    closed = made.again()
    assert [closed.get("/").text, closed.get("/?b").text] == ["5", "6"]
    assert made.app.get(PageCache).status().entries == 1


def test_the_key_tells_apart_all_that_a_page_may_differ_by(serving):
    class Pick:
        def __init__(self, site: SiteContext):
            self.site = site

        def process(self, request, handler):
            self.site.locale = request.headers.get("X-Locale", "en")
            self.site.theme = request.headers.get("X-Theme", "")
            return handler(request)

    class Currency:
        def part(self, request):
            return request.headers.get("X-Currency", "")

    def configure(setup):
        setup.middleware(Pick)
        setup.add("cache_key_parts", Currency)

    made = serving(configure=configure)
    urls = ["/", "https://localhost/", "http://b.test/", "http://localhost:81/", "/?a=1&b=2"]
    visits = [(url, {}) for url in [*urls, "/?a=1&a=2", "/?a=2&a=1", "/?a=1%26b=2"]]
    visits += [("/", {"headers": {name: "de"}}) for name in ("X-Locale", "X-Theme", "X-Currency")]
    visits += [("/", {"base_url": "http://localhost/mounted"})]
    for _ in range(2):
        found = [int(made.get(url, **options).text) for url, options in visits]
        assert found == list(range(1, len(visits) + 1))
    assert made.get("/?utm_source=x&b=2&gclid=y&a=1").text == "5"


def test_vary_keeps_a_copy_for_each_value(serving):
    def action(request: Request):
        return public(request.headers.get("Accept-Language"), Vary="X-A, accept-language")

    made = serving(action)
    asked = [{"Accept-Language": "de"}, {"Accept-Language": "fr"}, {}] * 2
    found = [(r.text, detail(r)) for r in (made.get("/", headers=each) for each in asked)]
    assert found == [(text, how) for how in ("stored", "hit") for text in ("de", "fr", "None")]


def test_a_tracking_parameter_never_gets_into_a_stored_page(serving):
    readers = [
        lambda request: request.args.get("utm_source"),
        lambda request: request.args.getlist("utm_source"),
        lambda request: request.args.to_dict(),
        lambda request: request.values["utm_source"],
        lambda request: request.url,
        lambda request: request.query_string,
    ]

    def action(request: Request, n: int):
        return public(readers[n](request) if n < len(readers) else "clean")

    made = serving(action, lambda s: s.middleware(lambda r, handler: r.url and handler(r)))
    for n in range(len(readers)):
        response = made.get(f"/?n={n}&utm_source=poison")
        assert ("poison" in response.text, detail(response)) == (True, "read-tracking-parameter")
    assert detail(made.get("/?n=99&utm_source=poison")) == "stored"
    assert made.is_hit("/?n=99")


def test_a_page_that_read_a_cookie_or_the_session_is_never_stored(serving):
    def action(request: Request, session: Session, n: int):
        readers = [
            lambda: request.cookies.get("name"),
            lambda: request.headers.get("cookie"),
            lambda: dict(request.headers),
            lambda: session.get("name"),
        ]
        return public(readers[n]())

    class Guard:
        def __init__(self, session: Session):
            self.session = session

        def process(self, request, handler):
            if "guarded" in request.args:
                self.session.get("name")
            return handler(request)

    made = serving(action, lambda setup: setup.middleware(Guard), ["forecourt_session"])
    for query in ("n=0", "n=1", "n=2", "n=3", "n=3&guarded"):
        for headers in ({}, {"Cookie": "name=ann"}):
            response = made.get(f"/?{query}", headers=headers)
            assert (detail(response), response.cache_control.private) == ("read-cookie", True)
    assert made.app.get(PageCache).status().entries == 0


def test_a_guard_sees_hits_and_what_it_made_of_a_cookie_reaches_nobody_else(serving):
    def guard(request, handler):
        request.environ["name"] = name = request.cookies.get("name")
        return handler(request) if name and "X-Banned" not in request.headers else Raw(status=403)

    def action(request: Request):
        return public(request.environ["name"])

    made = serving(action, lambda setup: setup.middleware(guard))
    visits = [made.get("/", headers={"Cookie": f"name={name}"}) for name in ("ann", "bob", "ann")]
    assert [(r.text, detail(r)) for r in visits] == [
        ("ann", "stored"),
        ("bob", "stored"),
        ("ann", "hit"),
    ]
    assert made.get("/", headers={"Cookie": "name=ann", "X-Banned": "1"}).status_code == 403


def test_made_up_query_strings_cannot_grow_the_cache_past_its_bound(serving):
    made = serving(lambda: public("x" * 1000), store={"sizes": {"pages": 50_000}})
    for n in range(200):
        assert detail(made.get(f"/?junk={n}")) == "stored"
    usage = made.app.get(PageCache).status()
    assert 0 < usage.size <= usage.max_size == 50_000
    assert usage.entries < 50


def test_a_plain_action_does_not_ask_the_store_until_it_becomes_public(serving, monkeypatch):
    answers = [Raw("plain")]
    made, asked = serving(lambda: answers[-1]), []
    made.get("/")
    real = CachePolicy.key
    monkeypatch.setattr(CachePolicy, "key", lambda *a: asked.append(1) or real(*a))
    assert ("Cache-Status" in made.get("/").headers, asked) == (False, [])
    answers.append(public())
    assert [made.is_hit("/") for _ in range(3)] == [False, False, True]


def test_many_who_ask_for_one_missing_page_cause_one_render(serving):
    renders, together = [], threading.Barrier(6)

    def action():
        renders.append(1)
        time.sleep(0.3)
        return public("page")

    first = serving(action, page_cache={"render_wait": 30.0})
    workers = [first, first.again()]
    assert all(worker.app.wsgi for worker in workers)

    def visit(n):
        together.wait(20)
        return workers[n % 2].get("/").text

    with ThreadPoolExecutor(6) as pool:
        assert (list(pool.map(visit, range(6))), renders) == (["page"] * 6, [1])


def test_cache_tags_cover_data_from_other_sources(serving):
    def action(tags: CacheTags, n: int):
        tags.add(f"rate:{n}", "a tag\nwith ü", *(f"many:{each}" for each in range(n)))
        if n == 3:
            tags.expire_at(datetime.now(UTC) + timedelta(seconds=10))
        if n == 4:
            tags.do_not_store()
        return public()

    purged = []
    made = serving(action, lambda s: s.observe("page_cache_invalidated", purged.append))
    made.warm("/?n=1", "/?n=2", "/?n=400")
    assert made.get("/?n=1").headers["Surrogate-Key"] == "all a%20tag%0Awith%20%C3%BC many:0 rate:1"
    header = made.get("/?n=400").headers["Surrogate-Key"]
    assert len(header) <= 1024 and header.endswith(" overflow")
    with made.using(CacheTags) as tags:
        tags.invalidate("rate:1", "rate:400")
        assert made.is_hit("/?n=1")
    assert [made.is_hit(f"/?n={n}") for n in (1, 2, 400)] == [False, True, False]
    assert purged[-1].keys == {"rate:1", "rate:400", "overflow"}
    assert 0 < made.get("/?n=3").cache_control.max_age <= 10
    assert detail(made.get("/?n=4")) == "declined"


def test_preferences_replace_the_policy_and_the_tracker(serving):
    class Everything(CachePolicy):
        def lifetime(self, request, response):
            return 60

    class Prefixing(RecordTracker):
        def note(self, tags, wider=None):
            super().note([f"our-{tag}" for tag in tags], wider)

    def configure(setup):
        setup.preference(CachePolicy, Everything)
        setup.preference(RecordTracker, Prefixing)

    def action(tags: CacheTags):
        tags.add("rates")
        return Raw("no Cache-Control")

    made = serving(action, configure)
    made.warm("/")
    assert made.get("/").headers["Surrogate-Key"] == "all our-rates"


def test_in_developer_mode_a_reload_renders_anew(serving):
    reload = {"headers": {"Cache-Control": "max-age=0"}}
    made = serving()
    assert [made.get("/").text, made.get("/", **reload).text] == ["1", "1"]
    assert made.again(mode="developer").get("/", **reload).text == "2"


def test_the_commands_show_and_clear_the_cache_with_no_database(serving, monkeypatch):
    made = serving(files={"etc/config.toml": "[modules]\nforecourt_page_cache = true"})
    made.warm("/")
    result = forecourt(made.app.root, "cache", "status", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.stdout == "Entries: 1\nSize: 0.0 of 256.0 MiB\n"
    assert "forecourt_page_cache" in result.stderr and "sqlalchemy" not in result.stderr
    made.run("cache", "clear", "--tag", "other")
    assert made.is_hit("/")
    assert made.run("cache", "clear").output == "Dropped all pages.\n"
    assert not made.is_hit("/")
    made.app.install()
    assert not made.is_hit("/")
