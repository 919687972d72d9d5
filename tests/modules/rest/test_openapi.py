import shutil

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator
from playwright.sync_api import expect, sync_playwright

from support.lab import ANN, BOB, SERVER_ENV, start_lab, write_lab
from support.server import gunicorn


def test_the_schema_is_valid_openapi_and_lists_every_operation_whoever_asks(client):
    document = client.get("/rest/schema").json
    OpenAPIV31SpecValidator(document).validate()
    erase = document["paths"]["/V1/items/{id}"]["delete"]
    assert erase["security"] == [{"bearer": []}]
    assert list(erase["responses"]) == ["204", "400", "401", "403", "default"]
    assert "parameters" not in document["paths"]["/V1/me"]["get"]
    assert "out_of_stock" in str(document["paths"]["/V1/fail/{how}"]["get"]["responses"]["409"])


def test_docstrings_and_constraints_reach_the_schema(client):
    document = client.get("/rest/schema").json
    assert document["paths"]["/V1/orders"]["post"]["summary"] == "Place an order."
    schemas = document["components"]["schemas"]
    assert schemas["Order"]["description"] == "What was bought."
    assert schemas["Order"]["properties"]["note"]["description"] == "For the courier."
    count = {"type": "integer", "format": "int64", "minimum": 1, "default": 1}
    assert schemas["Line"]["properties"]["count"] == count


def test_the_schema_names_the_requests_own_address(client):
    document = client.get("/rest/all/schema", base_url="https://b.test/shop").json
    assert document["servers"] == [{"url": "https://b.test/shop/rest/all"}]


@pytest.mark.parametrize("path", ["/rest/schema", "/soap?wsdl", "/soap?wsdl_list"])
def test_configuration_can_close_the_descriptions(tmp_path, path):
    client = start_lab(tmp_path, webapi={"descriptions": "lab.docs"}).client
    assert [client.get(path, headers=h).status_code for h in ({}, BOB, ANN)] == [401, 403, 200]


def test_the_docs_page_can_be_switched_off(tmp_path):
    client = start_lab(tmp_path, rest={"docs": False}).client
    assert [client.get(f"/rest/{path}").status_code for path in ("docs", "schema")] == [404, 200]


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_docs_page_takes_a_token_and_calls_the_api_with_no_outside_host(tmp_path):
    env = SERVER_ENV | {"FORECOURT__WEBAPI__DESCRIPTIONS": "authenticated"}
    with gunicorn(write_lab(tmp_path), "--threads=4", env=env) as server, sync_playwright() as p:
        browser = p.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page, urls, errors = browser.new_page(), [], []
        page.on("request", lambda request: urls.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{server.url}/rest/docs")
        page.get_by_label("Token").fill("ann")
        page.get_by_role("button", name="Show the API").click()
        page.locator('[data-path="/V1/me"]').click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"7"', timeout=30_000)
        browser.close()
    assert not errors
    assert all(url.startswith((server.url, "data:")) for url in urls)
