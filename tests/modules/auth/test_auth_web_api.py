from datetime import UTC, datetime

import pytest
from lxml import etree
from werkzeug.exceptions import TooManyRequests

from forecourt_auth import OPERATOR, Resources

TOKEN = "/rest/V1/auth/token"
FILES = {
    "modules/acme/__init__.py": "",
    "modules/acme/etc/module.toml": 'depends = ["forecourt_rest", "forecourt_soap"]',
    "modules/acme/etc/webapi.toml": """
        [services.safe]
        class = "acme.api:Safe"
        [services.safe.operations]
        open = { route = "GET /V1/safe", access = "acme.safe.open" }
        count = { access = "acme.safe.count" }
    """,
    "modules/acme/api.py": """
        class Safe:
            def open(self) -> str:
                return "gold"

            def count(self) -> int:
                return 3
    """,
}


@pytest.fixture
def site(make_site):
    return make_site(FILES)


def trade(site, password, name="ada"):
    return site.app.client.post(TOKEN, json={"username": name, "password": password})


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_a_password_is_traded_for_a_token_that_can_revoke_itself(site):
    site.add("ada", "acme.safe")
    client, issued = site.app.client, trade(site, site.password).json
    left = datetime.fromisoformat(issued["expires_at"]) - datetime.now(UTC)
    assert 3000 < left.total_seconds() <= 3600
    assert client.get("/rest/V1/safe").status_code == 401
    assert client.get("/rest/V1/safe", headers=bearer(issued["token"])).json == "gold"
    assert client.delete(TOKEN, headers=bearer(issued["token"])).status_code == 204
    assert client.get("/rest/V1/safe", headers=bearer(issued["token"])).status_code == 401


def test_wrong_passwords_are_throttled_together_with_those_of_other_logins(site):
    site.add("ada")
    assert [trade(site, "wrong").status_code for _ in range(5)] == [401] * 5
    refused = trade(site, site.password)
    assert (refused.status_code, int(refused.headers["Retry-After"]) > 600) == (429, True)
    with pytest.raises(TooManyRequests):
        site.login.check("ada", site.password, "127.0.0.1")


def test_a_password_in_the_address_is_refused(site):
    site.add("ada")
    query = {"username": "ada", "password": site.password}
    assert site.app.client.post(TOKEN, query_string=query).status_code == 400


def test_the_same_tokens_hold_over_soap(site):
    def count(*resources):
        _, token = site.tokens.create("t", resources, by=OPERATOR)
        envelope = """<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/">
            <Body><count xmlns="urn:forecourt:safe"/></Body></Envelope>"""
        return site.app.client.post(
            "/soap?services=safe", data=envelope, content_type="text/xml", headers=bearer(token)
        )

    assert etree.fromstring(count("acme").data).findtext(".//{urn:forecourt:safe}result") == "3"
    assert "This needs access to acme.safe.count" in count("acme.safe.open").text


def test_naming_a_resource_in_webapi_toml_declares_it_with_or_without_a_route(site):
    assert site.app.get(Resources).all() == [
        "acme",
        "acme.safe",
        "acme.safe.count",
        "acme.safe.open",
    ]


def test_the_description_tells_of_both_refusals(site):
    operation = site.app.client.get("/rest/schema").json["paths"]["/V1/auth/token"]["post"]
    assert {"401", "429"} <= operation["responses"].keys()
