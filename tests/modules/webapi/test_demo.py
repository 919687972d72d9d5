"""The demo's catalog under gunicorn, with a real token."""

import json
import subprocess
import sys
from decimal import Decimal

import pytest
import zeep
import zeep.plugins
from openapi_spec_validator import OpenAPIV31SpecValidator

from support.lab import schema_of
from support.server import CHECKOUT, forecourt, gunicorn


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    env = {
        "FORECOURT__PATHS__VAR": str(folder / "var"),
        "FORECOURT__PATHS__PUB": str(folder / "pub"),
        "FORECOURT__SECURITY__SECRET": "only for tests, and long enough to pass for a real one",
    }
    assert forecourt(CHECKOUT, "setup", env=env).returncode == 0
    made = forecourt(CHECKOUT, "token", "create", "test", "--allow", "demo_catalog", env=env)
    assert made.returncode == 0, made.stderr
    # gunicorn would answer the longest of the generated queries itself, in HTML.
    with gunicorn(CHECKOUT, "--limit-request-line=0", env=env) as server:
        server.token = f"Bearer {made.stdout.strip()}"
        yield server


def test_the_sale_is_for_the_frontend_only(demo):
    assert json.loads(demo.request("/rest/V1/products/A1").body)["price"] == "12.00"
    assert "9.60" in demo.request("/catalog/product/view/sku/A1").text


def test_the_catalog_has_create_read_update_delete_and_search_over_rest(demo):
    def call(method, path, body=None, token=demo.token):
        headers = {"Content-Type": "application/json", "Authorization": token}
        data = body and json.dumps({"product": body})
        reply = demo.request(f"/rest/V1/products{path}", method, data, headers)
        return reply.status, json.loads(reply.body or "null")

    jug = {"sku": "R/1", "name": "Milk jug", "price": "7.50", "description": ""}
    assert call("POST", "", jug, token="")[0] == 401
    assert call("POST", "", jug) == (200, jug)
    assert call("POST", "", jug)[1]["code"] == "sku_taken"
    assert call("PUT", "/R%2F1", jug | {"price": "-1"})[0] == 400
    assert call("PUT", "/R%2F1", jug | {"price": "8"})[1]["price"] == "8.00"
    found = "?criteria[filters][0][field]=sku&criteria[filters][0][value]=R/1&criteria[page]="
    assert call("GET", f"{found}1")[1]["items"] == [jug | {"price": "8.00"}]
    assert call("GET", f"{found}9")[1] == {"items": [], "total": 1, "page": 9, "page_size": 20}
    assert call("DELETE", "/R%2F1") == (204, None)
    assert call("GET", "/R%2F1")[0] == 404


def test_the_catalog_has_create_read_update_delete_and_search_over_soap(demo):
    path = "/soap?wsdl&services=products"
    check = schema_of(demo.request(path).body)

    class Validating(zeep.Plugin):
        def ingress(self, envelope, http_headers, operation):
            check(envelope)

    with zeep.Client(demo.url + path, plugins=[Validating()]) as client:
        products, jug = client.service, {"sku": "S1", "name": "Milk jug", "price": Decimal(7)}
        assert products.get(sku="A1").price == Decimal("12.00")
        client.transport.session.headers["Authorization"] = demo.token
        assert products.create(jug).name == "Milk jug"
        assert products.save("S1", jug | {"name": "Cream jug"}).name == "Cream jug"
        found = products.search(
            {"filters": [{"field": "name", "op": "contains", "value": "cream"}]}
        )
        assert (found.total, found["items"][0].sku) == (1, "S1")
        products.delete("S1")
        with pytest.raises(zeep.exceptions.Fault, match="There is no product S1"):
            products.get("S1")


def test_the_demos_schema_is_valid_openapi(demo):
    OpenAPIV31SpecValidator(json.loads(demo.request("/rest/schema").body)).validate()


def test_schemathesis_finds_no_server_error_and_no_mismatch_with_the_schema(demo, tmp_path):
    checks = (
        "not_a_server_error,status_code_conformance,content_type_conformance,"
        "response_headers_conformance,response_schema_conformance,unsupported_method,"
        "ignored_auth,use_after_free,ensure_resource_availability"
    )
    command = [sys.executable, "-c", "from schemathesis.cli import schemathesis as main; main()"]
    command += ["run", f"{demo.url}/rest/schema", "--checks", checks, "--seed", "1"]
    command += ["--max-examples", "15", "--phases", "examples,coverage,fuzzing"]
    command += ["--header", f"Authorization: {demo.token}", "--generation-database", "none"]
    command += ["--exclude-operation-id", "auth.revoke_token"]  # It would end the run's own token.
    command += ["--suppress-health-check", "all"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    print(done.stdout)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "passed" in done.stdout
