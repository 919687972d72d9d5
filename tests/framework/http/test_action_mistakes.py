import textwrap

import pytest

HEAD = """
from decimal import Decimal
from typing import Annotated
from msgspec import Meta
from forecourt import Action, Config, Json, Raw
"""
VIEW = "class View(Action):\n    def execute(self, slug: str = ''): return Raw('view')\n"
ROUTES = "modules/acme/etc/frontend/routes.toml"


def shop(code=VIEW, routes='front_name = "shop"'):
    return {
        "modules/acme/etc/module.toml": "",
        "modules/acme/controllers/frontend/product.py": HEAD + textwrap.dedent(code),
        ROUTES: routes,
    }


def route(path, action="View", name="brand"):
    action = f"acme.controllers.frontend.product:{action}"
    return f'routes.{name} = {{ path = "{path}", action = "{action}" }}\n'


def test_a_replacement_that_declares_no_methods_keeps_those_of_its_action(forecourt_app):
    code = """
        class Delete(Action):
            methods = ("POST",)
            def execute(self): return Raw("old")
        class Better(Action):
            def execute(self): return Raw("new")
    """
    names = "acme.controllers.frontend.product"
    files = shop(code) | {"etc/di.toml": f'preferences."{names}:Delete" = "{names}:Better"'}
    client = forecourt_app(files=files).client
    assert client.get("/shop/product/delete").status_code == 405
    assert client.post("/shop/product/delete").text == "new"


@pytest.mark.parametrize("change", ["disabled = true", 'action = "forecourt:NoRoute"'])
def test_taking_an_actions_route_away_gives_it_no_standard_url(forecourt_app, change):
    files = shop(routes='front_name = "shop"\n' + route("/brands/<slug>"))
    app = forecourt_app(files=files | {"etc/frontend/routes.toml": f"routes.brand.{change}"})
    assert app.client.get("/brands/a").status_code == 404
    assert app.client.get("/shop/product/view").status_code == 404


@pytest.mark.parametrize("path", ["/shop/product/index", "/shop/product/"])
def test_a_route_cannot_hide_a_standard_url(report, path):
    code = VIEW + VIEW.replace("View", "Index")
    text = report(files=shop(code, 'front_name = "shop"\n' + route(path)))
    assert "Two actions answer" in text


def test_routes_for_different_methods_may_differ_by_a_trailing_slash(forecourt_app):
    code = VIEW + "class Save(View):\n    methods = ('POST',)\n"
    app = forecourt_app(files=shop(code, route("/a") + route("/a/", "Save", "save")))
    assert app.client.post("/a").text == "view"


@pytest.mark.parametrize(
    "line",
    ['methods = "GET, POST"', "methods = ()", "methods = 1", "methods = (1,)", "access = True"],
)
def test_rules_that_cannot_be_meant_are_reported(report, line):
    assert f"has {line.replace(chr(34), chr(39))}" in report(files=shop(f"{VIEW}    {line}\n"))


@pytest.mark.parametrize(
    "head", ["@staticmethod\n    def execute(", "@classmethod\n    def execute(cls, "]
)
def test_execute_may_be_static(forecourt_app, head):
    code = f"class View(Action):\n    {head}id: int): return Json(id)\n"
    assert forecourt_app(files=shop(code)).client.get("/shop/product/view/id/4").json == 4


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ("id: int, /", "takes `id` by position only"),
        ("price: Annotated[Decimal, Meta(ge=0)]", "has limits on `price` that cannot be checked"),
    ],
)
def test_a_parameter_that_no_request_could_fill_is_reported(report, parameters, expected):
    code = f"class View(Action):\n    def execute(self, {parameters}): ...\n"
    assert expected in report(files=shop(code))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (shop(routes=""), "The actions of acme have no URL"),
        (shop() | {"etc/frontend/routes.toml": 'front_name = "store"'}, "belongs to its module"),
        (shop(routes=route("/static/<slug>")), "cannot be reached"),
        (
            shop(VIEW.replace("slug: str = ''", "name: str"), route("/brands/<slug>")),
            "gives `slug`, but its action takes `name`",
        ),
        (
            shop(VIEW.replace("slug: str = ''", "config: Config")),
            "no address can give `config`",
        ),
        (
            shop() | {"etc/di.toml": 'areas.files.front_name = "static"'},
            "The area files cannot be reached",
        ),
    ],
)
def test_an_address_that_cannot_work_gets_a_warning(forecourt_app, files, expected):
    (warning,) = forecourt_app(files=files).bootstrap.warnings
    assert expected in str(warning)


def test_actions_that_only_their_modules_router_knows_get_no_warning(forecourt_app):
    code = VIEW + "class Vanity:\n    def match(self, request): ...\n"
    di = 'lists.routers.vanity.class = "acme.controllers.frontend.product:Vanity"'
    files = shop(code, "") | {"modules/acme/etc/frontend/di.toml": di}
    assert [p.severity for p in forecourt_app(files=files).bootstrap.warnings] == ["note"]


def test_a_route_to_something_that_cannot_be_called_is_reported(report):
    text = report(files=shop("BRANDS = []", route("/brands", "BRANDS")))
    assert "The action of the route `brand` is a list." in text


@pytest.mark.parametrize(
    ("decorator", "body", "is_warned"),
    [
        ("", "config: Config", True),
        ("@dataclass", "config: Config", False),
        ("", "config: Config\n    def __init__(self, config: Config): self.config = config", False),
        ("", "limit: int = 5", False),
        ("", "label: 'ClassVar[str]'", False),
        ("", "total: int\n    def count(self): self.total = 1", False),
    ],
)
def test_an_action_that_lacks_its_dataclass_decorator_is_told(
    forecourt_app, decorator, body, is_warned
):
    code = f"from dataclasses import dataclass\n{decorator}\n{VIEW}    {body}\n"
    fixes = [problem.fix for problem in forecourt_app(files=shop(code)).bootstrap.warnings]
    assert fixes == ["To have it injected, put @dataclass on the class."] * is_warned


def test_an_action_with_no_url_beside_one_that_has_a_route_gets_a_note(forecourt_app):
    routes = 'routes.a = { path = "/a", action = "acme.controllers.frontend.product:View" }'
    app = forecourt_app(files=shop(VIEW + "class Index(View): ...", routes))
    [note] = app.bootstrap.warnings
    assert note.severity == "note"
    assert "can reach Index of acme" in note.cause
