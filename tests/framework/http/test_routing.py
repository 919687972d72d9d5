import pytest
from werkzeug.exceptions import NotFound

from forecourt import Action, Forward, Identity, Match, NoRoute, Raw, Request

SHOP = {
    "modules/acme/etc/module.toml": "",
    "modules/acme/etc/frontend/routes.toml": """
        front_name = "shop"
        [routes.brand]
        path = "/brands/<slug>"
        action = "acme.controllers.frontend.product:Brand"
    """,
    "modules/acme/controllers/frontend/index.py": """
        from typing import Protocol
        from forecourt import Action, Raw
        class NoAction(Protocol): ...
        class Index(Action):
            def execute(self): return Raw("home")
    """,
    "modules/acme/controllers/frontend/product.py": """
        from forecourt import Action, Raw
        class Index(Action):
            def execute(self): return Raw("list")
        class View(Action):
            def execute(self, id: int): return Raw(f"product {id}")
        class AddToCart(Action):
            methods = ("POST",)
            def execute(self): return Raw("added")
        class Brand(Action):
            def execute(self, slug: str): return Raw(slug)
    """,
}
RIVAL = {
    "modules/sale/etc/module.toml": "",
    "modules/sale/etc/frontend/routes.toml": 'front_name = "shop"',
    "modules/sale/controllers/frontend/product.py": """
        from forecourt import Action, Raw
        class View(Action):
            def execute(self, id: str): return Raw(f"sale {id}")
    """,
}


@pytest.mark.parametrize(
    ("path", "answer"),
    [
        ("/shop", "home"),
        ("/shop/index/index/", "home"),
        ("/shop/product/", "list"),
        ("/shop/product/view/id/42", "product 42"),
        ("/shop/product/view/id/42/?id=1", "product 42"),
        ("/shop/product/view?id=1", "product 1"),
        ("/brands/café/", "café"),
        ("/shop/product/view/id", 404),
        ("/shop/product/brand/slug/x", 404),
        ("/shop/product/action", 404),
        ("/", 404),
        ("/shop/product/view/id/x", 400),
        ("/shop/product/add_to_cart", 405),
    ],
)
def test_the_stock_routers(forecourt_app, path, answer):
    response = forecourt_app(files=SHOP).client.get(path)
    assert (response.text if response.status_code == 200 else response.status_code) == answer


def test_two_actions_at_one_url_are_an_error_and_a_preference_is_the_way(forecourt_app, report):
    assert "Two actions answer /shop/product/view" in report(files=SHOP | RIVAL)
    view = "controllers.frontend.product:View"
    preference = {"modules/sale/etc/di.toml": f'preferences."acme.{view}" = "sale.{view}"'}
    client = forecourt_app(files=SHOP | RIVAL | preference).client
    assert client.get("/shop/product/view/id/x").text == "sale x"


def test_get_brings_head_and_the_rest_is_405_with_allow(forecourt_app):
    client = forecourt_app(files=SHOP).client
    head = client.head("/shop")
    assert (head.headers["Content-Length"], head.data) == ("4", b"")
    assert client.put("/shop").headers["Allow"] == "GET, HEAD"


def test_routes_can_share_a_path_by_method(forecourt_app):
    def configure(setup):
        setup.route("/a", lambda: Raw("read"))
        setup.route("/a", lambda: Raw("write"), methods=["POST"])

    client = forecourt_app(configure=configure).client
    assert (client.get("/a").text, client.post("/a").text) == ("read", "write")
    assert client.put("/a").headers["Allow"] == "GET, HEAD, POST"


class Echo(Action):
    def execute(self, request: Request, word: str = ""):
        return Raw(f"{request.original_path} {request.path} {word} {request.base_url}")


def test_a_router_and_forwards_reach_an_action(forecourt_app):
    def configure(setup):
        setup.route("/echo", Echo)
        setup.route("/path", lambda: Forward("/echo", {"word": "a"}, "GET"), methods=["POST"])
        setup.route("/class", lambda: Forward(Echo, {"word": "b"}))
        setup.router(lambda r: Match(Echo, {"word": "c"}) if r.path == "/deal" else None)

    client = forecourt_app(configure=configure).client
    assert client.post("/path").text == "/path /echo a http://localhost/path"
    assert client.get("/class").text == "/class /class b http://localhost/class"
    assert client.get("/deal").text == "/deal /deal c http://localhost/deal"


def test_forwards_that_go_round_end_with_the_trail_in_the_log(forecourt_app, capsys):
    def configure(setup):
        setup.route("/a", lambda: Forward("/b"))
        setup.route("/b", lambda: Forward("/a"))

    assert forecourt_app(configure=configure).client.get("/a").status_code == 500
    trail = [line.split()[1] for line in capsys.readouterr().err.splitlines() if " -> /" in line]
    assert trail[:3] == ["/a:", "/b:", "/a:"]


def fail(error):
    raise error


@pytest.mark.parametrize("path", ["/nowhere", "/gone"])
@pytest.mark.parametrize(
    ("answer", "status"),
    [
        (lambda: Raw("lost", status=410), 410),
        (lambda: fail(NotFound()), 404),
        (lambda: Forward("/nowhere"), 404),
        (lambda: Forward("/gone"), 404),
        (lambda: fail(KeyError()), 500),
    ],
)
def test_the_no_route_action_is_asked_once(forecourt_app, path, answer, status):
    calls = []

    class Lost(NoRoute):
        def execute(self):
            calls.append(1)
            return answer()

    def configure(setup):
        setup.route("/gone", lambda: fail(NotFound()))
        setup.preference(NoRoute, Lost)

    assert forecourt_app(configure=configure).client.get(path).status_code == status
    assert calls == [1]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Sec-Fetch-Site": "same-origin", "Origin": "http://other.test"}, 200),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Origin": "http://localhost"}, 403),
        ({"Origin": "https://LOCALHOST"}, 200),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_an_unsafe_method_from_another_origin_is_refused(forecourt_app, headers, status):
    def configure(setup):
        setup.route("/save", lambda: Raw(), methods=["GET", "POST"])
        setup.route("/hook", lambda: Raw(), methods=["POST"], csrf_exempt=True)
        setup.route("/relay", lambda: Forward("/save"), methods=["POST"], csrf_exempt=True)

    client = forecourt_app(configure=configure).client
    paths = ("/save", "/relay", "/hook", "/nowhere")
    assert [client.post(p, headers=headers).status_code for p in paths] == [
        status,
        status,
        200,
        404,
    ]
    assert client.get("/save", headers=headers).status_code == 200


@pytest.mark.parametrize(
    ("has", "status"),
    [("", 401), ("shop.order", 403), ("shop.orders.read.own", 403), ("shop", 200), ("*", 200)],
)
def test_access_holds_through_a_forward_and_for_a_replacement(forecourt_app, has, status):
    class Orders(Action):
        access = "shop.orders.read"

    class Replacement(Action):
        def execute(self):
            return Raw()

    class ByQuery:
        def authenticate(self, request):
            return Identity("ann", frozenset([has])) if has else None

    def configure(setup):
        setup.add("authenticators", ByQuery)
        setup.preference(Orders, Replacement)
        setup.route("/", lambda: Forward(Orders))

    assert forecourt_app(configure=configure).client.get("/").status_code == status


def test_an_area_can_require_access_of_every_action(report):
    def configure(setup):
        setup.area("staff", front_name="staff", require_access=True)
        setup.route("/", Echo, area="staff")

    assert "does not declare `access`" in report(configure=configure)
