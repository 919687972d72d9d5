"""Every supported type goes through JSON and XML and comes back the same."""

import copy
import json
from datetime import UTC, timedelta, timezone

import jsonschema
import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from forecourt_webapi import Api, InvalidInput, JsonParser
from support.lab import Colour, Level, Line, Sample, Soap, Tree, envelope, start_lab

XML = "application/xml"
xml_text = st.text(
    st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufffe\uffff")
    | st.sampled_from("\t\r\n <>&]\x85"),
    max_size=8,
)
integers = st.integers(-(2**63), 2**63 - 1)
decimals = st.decimals(-(10**12), 10**12, places=6)
zones = st.sampled_from([None, UTC, timezone(timedelta(hours=-9, minutes=-30))])
lines = st.lists(st.builds(Line, xml_text.filter(bool), decimals, st.integers(1, 9)), max_size=2)


def samples(text):
    return st.builds(
        Sample,
        text=text,
        whole=integers,
        real=st.floats(allow_nan=False, allow_infinity=False),
        flag=st.booleans(),
        money=decimals,
        day=st.dates(),
        moment=st.datetimes(timezones=zones),
        id=st.uuids(),
        blob=st.binary(max_size=8),
        colour=st.sampled_from(Colour),
        level=st.sampled_from(Level),
        mode=st.sampled_from(["on", "off"]),
        maybe=st.none() | text,
        words=st.lists(text, max_size=2),
        holes=st.lists(st.none() | integers, max_size=3),
        grid=st.lists(st.lists(integers, max_size=2), max_size=2),
        table=st.dictionaries(text, lines, max_size=2),
        lines=st.none() | lines,
        options=st.none() | st.dictionaries(text, st.none() | st.booleans(), max_size=2),
    )


trees = st.recursive(
    st.builds(Tree, xml_text), lambda inner: st.builds(Tree, xml_text, st.lists(inner, max_size=2))
)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    return start_lab(tmp_path_factory.mktemp("lab"))


@pytest.fixture(scope="module")
def soap(app):
    return Soap(app)


@pytest.fixture(scope="module")
def validator(app):
    document = app.client.get("/rest/schema").json
    return jsonschema.Draft202012Validator(document | {"$ref": "#/components/schemas/Sample"})


def as_parameter(name, result):
    """Return the content of a `result` element as the parameter `name`, in no namespace."""
    element = copy.deepcopy(result)
    for each in element.iter():
        each.tag = etree.QName(each).localname
    element.tag = name
    etree.cleanup_namespaces(element)
    return etree.tostring(element, encoding="unicode")


@given(samples(st.text(max_size=8)))
def test_every_type_comes_back_from_json_and_fits_the_schema(app, validator, value):
    body = msgspec.json.encode({"value": value})
    response = app.client.post("/rest/V1/sample", data=body, content_type="application/json")
    assert msgspec.json.decode(response.data, type=Sample) == value
    validator.validate(response.json)


@settings(max_examples=60)
@given(st.tuples(st.just("sample"), samples(xml_text)) | st.tuples(st.just("tree"), trees))
def test_every_type_comes_back_from_json_through_xml_and_soap(app, soap, case):
    operation, value = case
    name, path = "value" if operation == "sample" else "tree", f"/rest/V1/{operation}"
    body = {name: msgspec.to_builtins(value)}
    as_xml = etree.fromstring(app.client.post(path, json=body, headers={"Accept": XML}).data)
    _, reply = soap.post(envelope(operation, as_parameter(name, as_xml)))
    back = app.client.post(path, data=f"<r>{as_parameter(name, reply[0])}</r>", content_type=XML)
    assert msgspec.json.decode(back.data, type=type(value)) == value


ODD = [None, True, 1, 0, -1, 2.0, 2**63, 2**64, -(2**63) - 1, 1e300, "", "1", "NaN", "1_0", " 1"]
ODD += ["1\n", "1e999", "١", "red", "2020-02-30", [], [[]], [None], {}, {"x": []}, {"sku": "a"}]  # noqa: RUF001
ODD += [".", "1.", ".5", "1.2.3", "-1.5", "²", "9" * 100, "9" * 101, "." + "9" * 101]


@settings(max_examples=5)
@given(samples(xml_text))
def test_the_short_cut_accepts_nothing_that_the_full_check_refuses(app, value):
    api = app.get(Api, "rest")
    operation, parse = api.services["lab"].operations["sample"], JsonParser(api.limits).parse
    plain = msgspec.to_builtins(value)
    assert operation.quick_arguments(json.dumps({"value": plain}).encode()) == {"value": value}
    for name in [*plain, "unknown"]:
        for odd in ODD:
            data = json.dumps({"value": plain | {name: odd}}).encode()
            try:
                full = operation.arguments(parse(data))
            except InvalidInput:
                full = None
            assert operation.quick_arguments(data) in (None, full), (name, odd)
