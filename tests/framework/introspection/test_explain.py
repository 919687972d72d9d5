import json
import sys

import pytest
from werkzeug.exceptions import Gone, NotFound

from forecourt import Inspector, Maintenance, Match, Raw, Scope
from support.wired import SHOP


@pytest.fixture
def inspector(forecourt_app):
    return forecourt_app(files=SHOP).get(Inspector)


def answers(found):
    return [(router["name"], router["answer"]) for router in found["routers"]]


def test_each_part_is_named_with_the_file_that_declared_it(inspector):
    found = inspector.explain("/deal")
    assert json.loads(json.dumps(found)) == found
    assert found["area"]["name"] == "frontend"
    assert found["front_controller"]["class"] == "forecourt:RouterLoop"
    assert answers(found) == [
        ("routes", "declined"),
        ("vanity", "matched"),
        ("standard", "not asked"),
        ("noroute", "not asked"),
    ]
    (guard,) = found["middleware"]
    assert guard["origin"]["file"] == "modules/acme/etc/frontend/di.toml"
    assert [(c["value"], c["origin"]["file"]) for c in guard["changed"]] == [
        ("order = 5", "etc/frontend/di.toml")
    ]
    assert [(e["name"], e["origin"]["file"]) for e in found["disabled"]] == [
        ("spare", "etc/frontend/di.toml")
    ]
    action = found["action"]
    assert (action["params"], action["methods"]) == ({"id": 42}, ["GET", "HEAD"])
    assert action["origin"]["file"] == "modules/acme/controllers/frontend/product.py"
    (prices,) = action["uses"]
    assert prices["class"] == "sale:ClearancePrices"
    assert [plugin["name"] for plugin in prices["plugins"]] == ["audit", "discount"]
    (stamp,) = found["observers"]["send_response_before"]
    assert stamp["origin"]["file"] == "modules/acme/etc/events.toml"


def test_no_action_middleware_or_observer_is_built_or_run(inspector):
    assert inspector.explain("/shop/product/view/id/1")["action"]["params"] == {"id": "1"}
    assert sys.modules["acme"].RAN == []


def test_what_a_router_writes_is_rolled_back(forecourt_app):
    calls = []

    class Writer:
        def __init__(self, scope: Scope):
            scope.join(self)

        def match(self, request): ...

        def commit(self):
            calls.append("commit")

        def rollback(self):
            calls.append("rollback")

    forecourt_app(configure=lambda setup: setup.router(Writer)).get(Inspector).explain("/")
    assert calls == ["rollback"]


def test_a_refusal_that_would_follow_is_noted(inspector):
    assert "405" in inspector.explain("/products/1")["notes"][0]
    foreign = inspector.explain("/products/1", "post", {"Origin": "http://other.test"})
    assert foreign["action"]["access"] == "acme.products"
    assert "403" in foreign["notes"][0]
    assert "no authenticator" in foreign["notes"][1]


def test_the_area_and_a_mount_are_found_as_a_request_finds_them(inspector):
    assert inspector.explain("/partner/x")["area"]["reason"] == "the path starts with /partner"
    health = inspector.explain("/_health/live")
    assert (health["mount"]["name"], health["area"]) == ("_health", None)


def test_maintenance_and_a_host_that_is_not_allowed_are_noted(forecourt_app):
    app = forecourt_app(config={"http": {"allowed_hosts": ["shop.test"]}})
    app.get(Maintenance).turn_on()
    host, maintenance, _ = app.get(Inspector).explain("http://other.test/")["notes"]
    assert "http.allowed_hosts" in host
    assert "Maintenance is on" in maintenance


@pytest.mark.parametrize(
    ("url", "path"),
    [
        ("deal", "/deal"),
        ("/store/deal?x=é#top", "/deal"),
        ("https://ann:pw@shop.test/store/caf%C3%A9/ü", "/café/ü"),
        ("/storefront", "/storefront"),
    ],
)
def test_a_url_is_read_as_a_server_would_read_it(forecourt_app, url, path):
    found = forecourt_app(config={"http": {"mount": "/store"}}).get(Inspector).explain(url)
    assert found["path"] == path
    assert "ann" not in found["url"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["ftp://shop.test/"],
        ["http://[/"],
        ["http:///x"],
        ["http://shop.test:port/"],
        ["/" * 9000],
        ["/\udcff"],
        ["/", "G T"],
        ["/", "GET", {"X": "a\nb"}],
    ],
)
def test_a_request_that_cannot_be_made_is_a_lookup_error(forecourt_app, arguments):
    with pytest.raises(LookupError):
        forecourt_app().get(Inspector).explain(*arguments)


@pytest.mark.parametrize(
    ("error", "detail", "action"),
    [
        (NotFound("No."), "404 Not Found. No.", "forecourt:NoRoute"),
        (Gone("Sold."), "410 Gone. Sold.", None),
        (OSError("redis://:hunter2@cache/0"), "OSError: redis://:********@cache/0", None),
    ],
)
def test_a_router_that_raises_ends_the_search(forecourt_app, error, detail, action):
    def failing(request):
        raise error

    app = forecourt_app(configure=lambda setup: setup.router(failing, order=1))
    found = app.get(Inspector).explain("/")
    assert [router["detail"] for router in found["routers"]][:2] == [detail, ""]
    assert answers(found)[1] == ("routes", "not asked")
    assert (found["action"] and found["action"]["class"]) == action


def test_explainers_run_in_order_before_the_routers_and_can_end_the_request(forecourt_app):
    class Prefix:
        def explain(self, request):
            if not request.path.startswith("/de/"):
                return [{"name": "prefix", "outcome": "302 to /de/", "final": True}]
            request.path = request.path.removeprefix("/de")
            return [{"name": "prefix", "outcome": "stripped", "language": "de"}]

    class Service:
        def explain(self, request):
            return [{"name": "get", "outcome": "", "class": "acme:Prices", "method": "of"}]

    class Talkative:
        def explain(self, request):
            return [{"name": "lookup", "outcome": f"no page at {request.path}"}]

        def match(self, request): ...

    def configure(setup):
        setup.add("explainers", Service, order=20)
        setup.add("explainers", Prefix, order=10)
        setup.router(Talkative, order=1)

    inspector = forecourt_app(files=SHOP, configure=configure).get(Inspector)
    found = inspector.explain("/de/deal")
    prefix, service = found["steps"]
    assert (prefix["language"], found["action"]["params"]) == ("de", {"id": 42})
    assert [plugin["name"] for plugin in service["plugins"]] == ["discount"]
    assert found["routers"][0]["steps"][0]["outcome"] == "no page at /deal"

    ended = inspector.explain("/deal")
    assert (len(ended["steps"]), ended["action"]) == (1, None)
    assert {answer for _, answer in answers(ended)} == {"not asked"}


def test_an_area_with_another_front_controller_has_no_routers(forecourt_app):
    class Direct:
        def dispatch(self, request): ...

    app = forecourt_app(configure=lambda s: s.preference("forecourt:FrontController", Direct))
    found = app.get(Inspector).explain("/")
    assert (found["routers"], found["action"]) == ([], None)


def test_explaining_from_inside_a_request_leaves_that_request_as_it_was(forecourt_app):
    def configure(setup):
        setup.route("/", lambda: Raw("home"), name="home")
        setup.router(lambda request: Match(screen) if request.path == "/screen" else None)

    def screen(inspector: Inspector, scope: Scope):
        found = inspector.explain("/")
        return Raw(f"{found['routers'][0]['answer']} {scope.error} {scope.request.path}")

    assert forecourt_app(configure=configure).client.get("/screen").text == "matched None /screen"
