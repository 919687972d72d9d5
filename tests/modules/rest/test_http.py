import json

import pytest

from forecourt import Maintenance
from support.lab import ANN, BOB, SERVER_ENV, envelope, start_lab, write_lab
from support.server import gunicorn


def test_no_token_is_401_and_too_little_access_is_403(client):
    for headers in ({}, {"Authorization": "Bearer wrong"}):
        refused = client.delete("/rest/V1/items/a", headers=headers, data="{")
        assert (refused.status_code, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert client.delete("/rest/V1/items/a", headers=BOB).json["code"] == "forbidden"
    done = client.delete("/rest/V1/items/a", headers=ANN)
    assert (done.status_code, done.data) == (204, b"")


def test_a_forced_parameter_comes_from_the_caller_and_cannot_be_overridden(client):
    assert client.get("/rest/V1/me", headers=ANN).json == ["ann", "7"]
    refused = client.get("/rest/V1/me?user=bob", headers=ANN)
    assert refused.status_code == 400
    assert "caller's identity" in refused.json["detail"]
    assert client.get("/rest/V1/me", headers=BOB).status_code == 403


@pytest.mark.parametrize(
    "path", ["", "/", "/V1", "/V1/unlisted", "/V2/site", "/nowhere/V1/site", "/docs/x", "//V1/site"]
)
def test_only_listed_operations_of_known_sites_can_be_called(client, path):
    assert client.get(f"/rest{path}").json["code"] == "not_found"


def test_a_prefix_selects_a_site_or_the_global_scope(client):
    sites = [client.get(f"/rest{prefix}/V1/site").json for prefix in ("", "/default", "/all")]
    assert sites == ["default", "default", None]


def test_options_and_405_say_what_is_allowed(client):
    for method, status in (("OPTIONS", 204), ("POST", 405)):
        response = client.open("/rest/V1/items/a", method=method)
        assert response.status_code == status
        assert response.headers["Allow"] == "DELETE, GET, HEAD, OPTIONS"
    assert client.head("/rest/V1/items/a").headers["Content-Length"] == "3"


def test_a_services_error_has_its_status_and_stable_code(client):
    assert client.get("/rest/V1/fail/stock").json == {
        "type": "about:blank",
        "title": "Conflict",
        "status": 409,
        "code": "out_of_stock",
        "detail": "There is none left.",
    }


def test_an_unexpected_error_shows_only_its_report_id(tmp_path):
    response = start_lab(tmp_path).client.get("/rest/V1/fail/bug")
    assert response.status_code == 500
    assert response.json.keys() == {"type", "title", "status", "code", "detail", "report_id"}
    assert "hunter2" not in response.text
    log = (tmp_path / "var/log/exception.log").read_text()
    assert response.json["report_id"] in log
    assert "hunter2" in log


def test_a_result_is_held_to_its_declared_type(tmp_path):
    client = start_lab(tmp_path, mode="developer").client
    assert "secret" not in client.post("/rest/V1/odd/subclass").json
    trace = client.post("/rest/V1/odd/nan").json["trace"]
    assert "In lab.odd, result.lines.unit_price must be a finite Decimal, and is NaN" in trace


def test_maintenance_is_a_problem_document(tmp_path):
    app = start_lab(tmp_path)
    app.get(Maintenance).turn_on()
    response = app.client.get("/rest/V1/site")
    assert (response.json["status"], response.headers["Retry-After"]) == (503, "60")


def test_size_depth_list_length_and_page_size_are_limited_by_default(client):
    def tree(depth):
        return {"name": "a", "children": [tree(depth - 1)] if depth else []}

    def order(count):
        body = {"order": {"lines": [{"sku": "a", "unitPrice": "1"}] * count}}
        return client.post("/rest/V1/orders", json=body)

    def raw(data):
        return client.post("/rest/V1/orders", data=data, content_type="application/json")

    assert client.post("/rest/V1/tree", json={"tree": tree(30)}).status_code == 200
    assert "64 levels" in client.post("/rest/V1/tree", json={"tree": tree(31)}).json["detail"]
    assert order(10_000).status_code == 200
    assert "at most 10000 items" in order(10_001).json["detail"]
    assert raw(b" " * (10 * 2**20 + 1)).json["status"] == 413
    assert raw(b"[" + b"0," * 200_001).json["status"] == 413
    assert raw(json.dumps({"order": {"lines": [], "note": "," * 300_000}})).status_code == 200
    assert client.get("/rest/V1/find?criteria[page_size]=100").status_code == 200
    assert "<= 100" in client.get("/rest/V1/find?criteria[page_size]=101").json["detail"]
    many = client.post("/rest/V1/orders", json={"order": {"lines": [1] * 5000}})
    assert len(many.json["errors"]) == 50


def test_cors_is_off_until_it_is_configured(client):
    response = client.get("/rest/V1/site", headers={"Origin": "https://app.test"})
    assert "Access-Control-Allow-Origin" not in response.headers


def test_cors_shares_answers_and_errors_with_listed_origins_only(tmp_path):
    client = start_lab(tmp_path, rest={"cors": {"origins": ["https://app.test"]}}).client
    origin = {"Origin": "https://app.test"}
    preflight = client.options("/rest/V1/items/a", headers=origin).headers
    assert "DELETE" in preflight["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight["Access-Control-Allow-Headers"]
    for path in ("site", "me"):
        shared = client.get(f"/rest/V1/{path}", headers=origin)
        assert shared.headers["Access-Control-Allow-Origin"] == "https://app.test"
        other = client.get(f"/rest/V1/{path}", headers={"Origin": "https://app.test.evil.test"})
        assert "Access-Control-Allow-Origin" not in other.headers
        assert set(other.vary) == set(shared.vary) == {"Accept", "Origin"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with gunicorn(write_lab(tmp_path_factory.mktemp("lab")), env=SERVER_ENV) as running:
        yield running


@pytest.mark.parametrize(
    ("sent", "received"),
    [("a%2Fb", "a/b"), ("%2f%C3%A9%2F", "/é/"), ("a%252Fb", "a%2Fb"), ("a%2F..%20b", "a/.. b")],
)
def test_an_identifier_with_an_escaped_slash_reaches_the_service_whole(server, sent, received):
    assert json.loads(server.request(f"/rest/all/V1/items/{sent}").body) == received


def test_an_escaped_slash_survives_a_mount_prefix(client):
    sent = {"RAW_URI": "/shop/rest/V1/items/a%2Fb?", "SCRIPT_NAME": "/shop"}
    assert client.get("/rest/V1/items/a/b", environ_overrides=sent).json == "a/b"


def test_chunked_bodies_read_the_same_in_both_protocols(server):
    for path, kind, body in (
        ("/rest/V1/orders", "application/json", '{"order": {"lines": [], "note": "café"}}'),
        ("/soap", "text/xml", envelope("item", "<id>café</id>")),
    ):
        chunks = (bytes([byte]) for byte in body.encode())
        reply = server.request(path, "POST", chunks, {"Content-Type": kind})
        assert reply.status == 200
        assert "café" in reply.text
