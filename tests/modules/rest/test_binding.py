import codecs
import json

import pytest
from lxml import etree

from support.lab import XSI

JSON, XML = "application/json", "application/xml"
LINE = {"sku": "A1", "unitPrice": "1.50"}


def wrong_fields(response):
    assert (response.status_code, response.content_type) == (400, "application/problem+json")
    return {error["field"]: error["message"] for error in response.json["errors"]}


def test_a_400_names_each_field_that_is_missing_unknown_or_ill_typed(client):
    lines = [LINE, {"sku": "", "unitPrise": "1", "count": "2"}]
    body = {"order": {"lines": lines, "labels": {"a": 1}}, "extra": 1}
    wrong = wrong_fields(client.post("/rest/V1/orders?other=1", json=body))
    assert wrong.keys() == {
        "extra",
        "other",
        "order.labels[a]",
        *(f"order.lines[1].{name}" for name in ("sku", "unitPrise", "unitPrice", "count")),
    }
    assert "Did you mean `unitPrice`?" in wrong["order.lines[1].unitPrise"]


def test_a_misspelt_optional_field_is_not_passed_over(client):
    body = {"order": {"lines": [LINE | {"cuont": 2}]}}
    assert list(wrong_fields(client.post("/rest/V1/orders", json=body))) == ["order.lines[0].cuont"]


@pytest.mark.parametrize(
    "body",
    [
        b"[]",
        b"null",
        b'"order"',
        b"{",
        b"\xff",
        b" ",
        b'{"order": []}',
        b'{"order": {"lines": {}}}',
        b'{"order": {"lines": [], "note": "\\ud800"}}',
        b'{"order": {"lines": [], "note": "\xe9"}}',
        b'{"order": NaN}',
        b'{"order": 1e99999999999999999999}',
        b'{"order": ' + b"9" * 5000 + b"}",
        b'{"order": ' + b"[" * 50_000,
    ],
    ids=lambda body: repr(body[:40]),
)
def test_a_wrongly_shaped_body_is_a_400(client, body):
    response = client.post("/rest/V1/orders", data=body, content_type=JSON)
    assert (response.status_code, response.json["status"]) == (400, 400)


@pytest.mark.parametrize("price", ["NaN", "Infinity", "1e999999999", "1_0", "", True, None])
def test_numbers_must_be_finite_and_plain(client, price):
    body = {"order": {"lines": [LINE | {"unitPrice": price}]}}
    assert "order.lines[0].unitPrice" in wrong_fields(client.post("/rest/V1/orders", json=body))


@pytest.mark.parametrize(
    ("sent", "returned"),
    [("0.10000000000000000001", "0.10000000000000000001"), ('"1E+3"', "1000"), ("7", "7")],
)
def test_a_decimal_is_read_exactly_and_sent_as_a_string(client, sent, returned):
    body = '{"order": {"lines": [{"sku": "a", "count": 2.0, "unitPrice": ' + sent + "}]}}"
    (line,) = client.post("/rest/V1/orders", data=body, content_type=JSON).json["lines"]
    assert line == {"sku": "a", "unitPrice": returned, "count": 2}


def test_a_value_error_from_post_init_is_a_400(client):
    response = client.post("/rest/V1/orders", json={"order": {"lines": [], "note": "forbidden"}})
    assert wrong_fields(response) == {"order": "Write another note."}


@pytest.mark.parametrize("labels", [{}, {"0": "a", "1": "b"}, {"": "", "a b/<c>": " "}])
def test_an_empty_map_stays_a_map_and_a_map_keeps_its_keys(client, labels):
    order = {"lines": [], "note": None, "labels": labels}
    assert client.post("/rest/V1/orders", json={"order": order}).json == order


@pytest.mark.parametrize(
    ("patch", "xml"),
    [
        ({}, ""),
        ({"name": None, "tags": None}, '<name xsi:nil="true"/><tags xsi:nil="true"/>'),
        ({"name": "", "tags": []}, "<name/><tags/>"),
    ],
)
def test_null_absent_and_empty_stay_distinct(client, patch, xml):
    assert client.patch("/rest/V1/patch", json={"patch": patch}).json == patch
    body = f"<request {XSI}><patch>{xml}</patch></request>"
    assert client.patch("/rest/V1/patch", data=body, content_type=XML).json == patch


NOTE = json.dumps({"order": {"lines": [], "note": "café"}}, ensure_ascii=False, indent=2)
XML_NOTE = "<r>\r\n <order><!-- a --><note>ca<!-- b -->fé</note></order></r>"


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (codecs.BOM_UTF8 + NOTE.encode(), JSON),
        (NOTE.encode("utf-16"), JSON),
        (NOTE.encode("utf-16-be"), JSON),
        (NOTE.encode("latin-1"), 'Application/JSON; Charset="ISO-8859-1"'),
        (NOTE.encode(), "application/merge-patch+json"),
        (XML_NOTE.encode("cp1252"), "text/xml; charset=windows-1252"),
    ],
    ids=range(6),
)
def test_bodies_as_real_clients_send_them_read_the_same(client, body, content_type):
    response = client.post("/rest/V1/orders", data=body, content_type=content_type)
    assert response.json["note"] == "café"


@pytest.mark.parametrize(
    "headers",
    [
        {"Content-Type": "text/plain"},
        {"Content-Type": "application/x-www-form-urlencoded"},
        {"Content-Type": f"{JSON}; charset=rot13"},
        {"Content-Type": JSON, "Content-Encoding": "gzip"},
    ],
)
def test_a_body_in_another_format_is_a_415(client, headers):
    assert client.post("/rest/V1/orders", data=NOTE, headers=headers).json["status"] == 415


def test_the_query_gives_values_lists_and_nested_data(client):
    for query in ("numbers=1&numbers=2", "numbers[]=1&numbers[]=2", "numbers[1]=2&numbers[0]=1"):
        assert client.get(f"/rest/V1/sum?{query}&start=4&negate=true").json == -7
    brackets = "criteria[filters][0][field]=a&criteria[filters][0][value]=é&criteria[page]=2"
    as_json = 'criteria={"filters":[{"field":"a","value":"é"}],"page":2}'
    for query in (brackets, as_json):
        found = client.get(f"/rest/V1/find?{query}").json
        assert found == {"items": ["é"], "total": 1, "page": 2, "page_size": 20}


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("sum?start=1", "numbers"),
        ("sum?numbers=x", "numbers[0]"),
        ("sum?numbers[a]=1", "numbers"),
        (f"sum?numbers={2**63}", "numbers[0]"),
        ("sum?numbers=1&start=1&start=2", "start"),
        ("sum?numbers=1&start[a]=1", "start"),
        ("find?criteria={", "criteria"),
        ("find?criteria[pgae]=1", "criteria.pgae"),
        ("find?criteria" + "[a]" * 500 + "=1", "criteria"),
        ("items/a?id=b", "id"),
    ],
    ids=lambda value: value[:40],
)
def test_a_wrong_query_is_a_400_that_names_the_parameter(client, query, field):
    assert list(wrong_fields(client.get(f"/rest/V1/{query}"))) == [field]


@pytest.mark.parametrize(
    ("accept", "kind"),
    [
        ("*/*", JSON),
        (XML, XML),
        ("text/xml; charset=utf-8", XML),
        (f"{XML};q=0.5, {JSON}", JSON),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", JSON),
    ],
)
def test_accept_chooses_between_json_and_xml(client, accept, kind):
    response = client.get("/rest/V1/items/a", headers={"Accept": accept})
    assert (response.mimetype, response.headers["Vary"]) == (kind, "Accept")


def test_a_string_that_xml_cannot_carry_is_a_problem_in_xml_and_fine_in_json(client):
    response = client.get("/rest/V1/fail/control", headers={"Accept": XML})
    assert (response.status_code, response.mimetype) == (406, "application/problem+xml")
    assert etree.fromstring(response.data).findtext("{urn:ietf:rfc:7807}code") == "not_xml_text"
    assert client.get("/rest/V1/fail/control").json == "a\x01b"
