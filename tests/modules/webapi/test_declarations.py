import json
import subprocess
import sys

import pytest

from forecourt import Inspector
from forecourt_webapi import ServiceError
from support.lab import BOTH, SERVER_ENV, Soap, start_lab, write_lab
from support.server import forecourt

HEAD = """
from __future__ import annotations
import enum, msgspec
from dataclasses import InitVar, dataclass, field
from typing import *
from msgspec import Meta
"""
GET = 'get = { route = "GET /V1/a", access = "anonymous" }'


def project(source, operations=GET, **more):
    files = {
        "modules/acme/__init__.py": "",
        "modules/acme/etc/module.toml": 'depends = ["forecourt_rest", "forecourt_soap"]',
        "modules/acme/api.py": HEAD + source,
        "modules/acme/etc/webapi.toml": '[services.a]\nclass = "acme.api:A"\n'
        f"[services.a.operations]\n{operations}",
    }
    return {"files": files | {f"etc/{name}.toml": text for name, text in more.items()}}


@pytest.mark.parametrize(
    "hint",
    [
        "Any",
        "object",
        "set[int]",
        "tuple[int, int]",
        "int | str",
        "list",
        "dict[int, str]",
        "Literal[1, 'a']",
        "Callable[[], int]",
        "A",
    ],
)
def test_an_unsupported_type_is_a_start_up_error_that_names_the_field(report, hint):
    source = f"@dataclass\nclass B:\n x: {hint}\nclass A:\n def get(self, b: list[B]) -> int: ..."
    text = report(**project(source))
    assert "In A.get, b[].x is " in text
    assert "modules/acme/etc/webapi.toml  services.a.operations.get" in text
    assert "Found 1 problem." in text


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("def get(self, x) -> int: ...", "`x` has no annotation"),
        ("def get(self, x: int): ...", "has no return annotation"),
        ("def get(self, *x: int) -> int: ...", "cannot be given by name"),
        ("async def get(self) -> int: ...", "is async"),
        ("def gett(self) -> int: ...", "Did you mean `gett`?"),
        ("def get(self, x: Annotated[str, Meta(pattern='(')]) -> int: ...", "cannot be read"),
        ("def get(self, x: Nowhere) -> int: ...", "name 'Nowhere' is not defined"),
        ("def get(self, x: Annotated[int, Meta(pattern='a')]) -> int: ...", "constraint `pattern`"),
        ("def get(self, x: Annotated[int, Meta(multiple_of=0.5)]) -> int: ...", "multiple_of"),
    ],
)
def test_a_method_that_cannot_be_offered_is_a_start_up_error(report, method, expected):
    assert expected in report(**project(f"class A:\n {method}"))


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ('route = "GET /V1/a"', "has no valid `access`"),
        ('acess = "anonymous"', "Did you mean `access`?"),
        ('access = "a", route = "/V1/a"', "Write one of GET, POST"),
        ('access = "a", route = "GET /schema"', "Start the path with a version"),
        ('access = "a", route = "GET /V1/{sku}"', "Write `{sku}` as `<sku>`."),
        ('access = "a", route = "GET /V1/a<sku>"', "one whole <name>"),
        ('access = "a", route = "GET /V1/<skus>"', "Did you mean `sku`?"),
        ('access = "a", route = "GET /V1/<many>"', "does not fit in a path"),
        ('access = "anonymous", force = { sku = "name" }', "an anonymous one has no identity"),
        ('access = "a", force = { sku = "id" }', '"claims.<key>"'),
        ('access = "a", force = { sku = "name" }, route = "GET /V1/<sku>"', "no such parameter"),
        ('access = "a", errors = ["builtins:KeyError"]', "is not an HTTP error"),
    ],
)
def test_a_wrong_entry_is_a_start_up_error(report, entry, expected):
    source = "class A:\n def get(self, sku: str, many: list[int]) -> int: ..."
    assert expected in report(**project(source, f"get = {{ {entry} }}"))


def test_two_clashing_routes_are_a_start_up_error_until_one_is_disabled(report, forecourt_app):
    source = "class A:\n def a(self, x: int) -> int: ...\n def b(self, y: int) -> int: return y"
    operations = (
        'a = { route = "GET /V1/a/<x>", access = "anonymous" }\n'
        'b = { route = "GET /V1/a/<int:y>/", access = "anonymous" }'
    )
    assert "a.a and a.b both answer GET /V1/a/<y>" in report(**project(source, operations))
    settled = project(source, operations, webapi="services.a.operations.a.disabled = true")
    assert forecourt_app(**settled).client.get("/rest/V1/a/3").json == 3


REPLACED = """
@dataclass
class Out:
    n: int
class A(Protocol):
    def get(self, n: int = 2) -> Out: ...
@dataclass
class More(Out):
    cost: int = 5
class Real:
    def get(self, n): return More(n * 10)
class Misfit:
    def get(self, m): ...
class Double:
    def after_get(self, subject, result): return Out(result.n * 2)
"""


def test_a_replaced_service_keeps_the_types_of_the_named_class_and_gets_plugins(forecourt_app):
    options = project(REPLACED, di='preferences."acme.api:A" = "acme.api:Real"')
    options["files"]["etc/soap/di.toml"] = (
        '[types."acme.api:A".plugins]\ndouble = { class = "acme.api:Double" }'
    )
    app = forecourt_app(**options)
    assert app.client.get("/rest/V1/a").json == {"n": 20}
    assert app.client.get("/rest/V1/a?n=x").status_code == 400
    call = '<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>'
    call += '<get xmlns="urn:forecourt:a"/></e:Body></e:Envelope>'
    assert Soap(app).post(call, path="/soap")[1].findtext(".//{*}n") == "40"


def test_a_replacement_that_cannot_take_the_call_is_a_start_up_error(report):
    text = report(**project(REPLACED, di='preferences."acme.api:A" = "acme.api:Misfit"'))
    assert "Give it the method get(self, n)." in text


def test_no_two_requests_share_a_mutable_default(forecourt_app):
    source = "class A:\n def get(self, x: list[int] = []) -> list[int]: x.append(1); return x"
    client = forecourt_app(**project(source)).client
    assert [client.get("/rest/V1/a").json for _ in range(2)] == [[1], [1]]


def test_generic_inherited_and_computed_fields_work(forecourt_app):
    source = """
T = TypeVar("T")
Id = NewType("Id", int)
@dataclass
class Box(Generic[T]):
    items: list[T]
@dataclass
class Ids(Box[Id]):
    size: int = field(init=False)
    def __post_init__(self): self.size = len(self.items)
class A:
    def get(self, box: Ids) -> Ids: return box
"""
    client = forecourt_app(**project(source)).client
    assert client.get('/rest/V1/a?box={"items":[4],"size":9}').json == {"items": [4], "size": 1}
    assert client.get('/rest/V1/a?box={"items":["4"]}').status_code == 400


def test_constraints_hold_on_decimals_and_add_up_over_nested_annotations(forecourt_app):
    source = """
from decimal import Decimal
Price = Annotated[Decimal, Meta(ge=0, multiple_of=0.05)]
Share = Annotated[Annotated[float, Meta(ge=0, le=1)], Meta(gt=0)]
class A:
    def get(self, price: Price = Decimal(1), share: Share = 1) -> None: ...
"""
    app = forecourt_app(**project(source))
    Soap(app)  # Its schema must compile.
    queries = {"price=1.15&share=1": 204, "price=-1": 400, "price=1.16": 400, "share=0": 400}
    assert {
        query: app.client.get(f"/rest/V1/a?{query}").status_code for query in queries
    } == queries


def test_two_classes_with_one_name_get_two_schemas(forecourt_app):
    source = """
class X:
    class Item(msgspec.Struct):
        a: int
class Item(msgspec.Struct):
    b: int
class A:
    def get(self, x: X.Item) -> Item: ...
"""
    schemas = forecourt_app(**project(source)).client.get("/rest/schema").json["components"]
    assert schemas["schemas"]["Item"]["required"] == ["a"]
    assert schemas["schemas"]["AcmeItem"]["required"] == ["b"]


@pytest.mark.parametrize(
    "config",
    [
        {"webapi": {"max_depth": 1000}},
        {"webapi": {"descriptions": "no one"}},
        {"rest": {"cors": {"origins": ["https://app.test/"]}}},
        {"rest": {"cors": {"origins": ["*"], "credentials": True}}},
    ],
)
def test_wrong_configuration_is_a_start_up_error(report, config):
    assert f"{next(iter(config))}." in report(modules=BOTH, config=config)


@pytest.mark.parametrize("protocol", BOTH)
def test_the_routes_name_every_resource_that_of_the_descriptions_too(tmp_path, protocol):
    app = start_lab(tmp_path, [protocol], webapi={"descriptions": "lab.schema"})
    assert {"lab.items", "lab.schema"} <= {each["access"] for each in app.get(Inspector).routes()}


@pytest.mark.parametrize("wrong", [{"code": "out_of_stock"}, {"code": 200}, {"error_code": 409}])
def test_an_error_with_its_status_and_its_word_mixed_up_is_refused_where_it_is_defined(wrong):
    with pytest.raises(TypeError, match="goes in `"):
        type("OutOfStock", (ServiceError,), wrong)


@pytest.mark.parametrize(
    ("module", "works", "absent"),
    [
        ("forecourt_rest", "/rest/schema", "/soap?wsdl"),
        ("forecourt_soap", "/soap?wsdl", "/rest/schema"),
    ],
)
def test_each_protocol_works_alone_and_without_sqlalchemy(tmp_path, module, works, absent):
    script = (
        "import sys, forecourt, werkzeug\n"
        "c = werkzeug.Client(forecourt.Bootstrap.create('.').create_application(forecourt.Http))\n"
        f"print(c.get({works!r}).status_code, c.get({absent!r}).status_code)\n"
        "print(sorted(m for m in sys.modules if m in ('sqlalchemy', *sys.argv[1:])))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *BOTH],
        cwd=write_lab(tmp_path, [module]),
        env=SERVER_ENV,
        capture_output=True,
        text=True,
    )
    assert done.stdout == f"200 404\n['{module}']\n", done.stderr


def test_export_writes_what_is_served(tmp_path):
    client = start_lab(tmp_path).client
    refused = forecourt(tmp_path, "webapi", "export", "out", env=SERVER_ENV)
    assert refused.returncode == 1
    assert "--base-url" in refused.stderr
    base = "https://shop.test"
    done = forecourt(tmp_path, "webapi", "export", "out", "--base-url", base, env=SERVER_ENV)
    assert done.stdout.split() == ["out/openapi.json", "out/lab.wsdl"]
    served = client.get("/rest/schema", base_url=base).json
    assert json.loads((tmp_path / "out/openapi.json").read_text()) == served
    assert (tmp_path / "out/lab.wsdl").read_bytes() == client.get("/soap?wsdl", base_url=base).data


def test_routes_and_explain_show_operations(tmp_path):
    inspector = start_lab(tmp_path).get(Inspector, "global")
    paths = {route["path"] for route in inspector.routes() if route["name"] == "lab.erase"}
    assert paths == {"/rest/V1/items/<key>", "/soap?services=lab"}
    step = inspector.explain("/rest/all/V1/items/7", "DELETE")["steps"][-1]
    assert (step["outcome"], step["access"]) == ("lab.erase", "lab.items")
    steps = inspector.explain("/soap?services=lab", "POST")["steps"]
    assert "lab.erase" in [step["outcome"] for step in steps]
