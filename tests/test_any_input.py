"""Whatever is sent to the demo's parsers, the answer is never a failure of the server."""

import contextlib
import json
from typing import get_args
from urllib.parse import quote, urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecourt import ErrorReports
from forecourt_cms import PageContent, Pages
from forecourt_site import InvalidContent
from forecourt_webapi.search import Comparison
from support.postgres import db_url  # noqa: F401
from support.server import CHECKOUT

ODD = ("", "\0", "-1", "0", "1e99", "1e-99", "NaN", "9" * 19, "9" * 5000, "%", "\\", "٣", "²", "A1")
TEXT = st.sampled_from(ODD) | st.text(max_size=6)
FIELD = st.sampled_from(["sku", "name", "price", "description", "picture"])
ENVELOPE = (
    '<?xml version="1.0" encoding="utf-8"?>'
    '<e:Envelope xmlns:e="http://www.w3.org/2003/05/soap-envelope" '
    'xmlns:i="http://www.w3.org/2001/XMLSchema-instance">'
    '<e:Header><h e:mustUnderstand="false" xmlns="urn:h"/></e:Header><e:Body>'
    '<search xmlns="urn:forecourt:products"><criteria><filters><field>price</field><op>gt</op>'
    '<value i:nil="false">5</value></filters><sort>-sku</sort><page>1</page></criteria></search>'
    "</e:Body></e:Envelope>"
)
XML_BITS = (
    *("<!-- c -->", "<?pi?>", "<![CDATA[1]]>", "<!DOCTYPE e>", "&#0;", "&#x10FFFF;", "&no;"),
    *("<e:Body/>", "<e:Header/>", "<e:Fault/>", "<page/>", '<x xmlns=""/>', "<criteria/>"),
    *('<filters i:nil="true"/>', '<sort i:type="x:y"/>', "<page><page/></page>", "true"),
)
CHARSETS = st.sampled_from(["", "utf-8", "utf-16", "latin1", "utf-7", "hex", "idna", "x", "\x7f"])


def spliced(original, bits):
    """Return a strategy for `original` with a few parts put in or cut out, at a tag's edge."""

    def apply(edits):
        text = original
        for at, length, bit in sorted(edits, reverse=True):
            text = text[:at] + bit + text[at + length :]
        return text

    edges = [at + 1 for at, character in enumerate(original) if character in '>"']
    edit = st.tuples(st.sampled_from(edges), st.sampled_from([0, 0, 0, 1, 9]), bits)
    return st.lists(edit, max_size=3).map(apply)


@pytest.fixture
def start(forecourt_app):
    def start(url=""):
        app = forecourt_app(CHECKOUT, config={"db": {"url": url}}).install()
        statuses = set()

        def ask(*arguments, **options):
            response = app.client.open(*arguments, **options)
            # SOAP gives some of the caller's mistakes a 500, but only a real failure is reported.
            assert not log.exists(), log.read_text()
            assert response.status_code < 500 or "/soap" in arguments[0]
            statuses.add(response.status_code)

        log = app.get(ErrorReports)._file
        return app, ask, statuses

    return start


def test_any_search_criteria(start, db_url):  # noqa: F811
    _, ask, statuses = start(db_url)
    condition = st.fixed_dictionaries(
        {"field": FIELD, "op": st.sampled_from(get_args(Comparison))},
        optional={"value": TEXT | st.none(), "values": st.lists(TEXT, max_size=2)},
    )
    parts = {
        "filters": st.lists(condition, max_size=2),
        "any_of": st.lists(condition, max_size=1),
        "sort": st.lists(FIELD | FIELD.map("-{}".format) | TEXT, max_size=2),
        "page": st.sampled_from([1, 2, 2**31, 2**63 - 1, 2**64]),
    }

    @settings(max_examples=150)
    @given(st.fixed_dictionaries({}, optional=parts))
    def check(criteria):
        ask("/rest/V1/products", query_string={"criteria": json.dumps(criteria)})

    check()
    assert statuses == {200, 400}


def test_any_brackets_in_a_query(start):
    _, ask, statuses = start()
    steps = ["[filters]", "[0]", "[01]", "[field]", "[values]", "[sort]", "[page]", "[]", "[", "]"]
    key = st.lists(st.sampled_from(steps) | TEXT.map("[{}]".format), max_size=4).map("".join)
    value = FIELD | TEXT | st.sampled_from(["{}", "[]", "null", '{"field":"sku"}', "[[[["])

    @settings(max_examples=150)
    @given(st.lists(st.tuples(key.map("criteria{}".format), value), max_size=3))
    def check(pairs):
        ask("/rest/V1/products", query_string=urlencode(pairs))

    check()
    assert statuses == {200, 400}


def test_any_envelope_in_any_encoding(start):
    _, ask, statuses = start()

    @settings(max_examples=200)
    @given(
        spliced(ENVELOPE, st.sampled_from(XML_BITS) | TEXT),
        st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-32-be", "cp037"]),
        st.just("") | CHARSETS,
    )
    def check(text, encoding, charset):
        kind = "application/soap+xml" + (f"; charset={charset}" if charset else "")
        data = text.encode(encoding, "replace")
        ask("/soap?services=products", method="POST", data=data, content_type=kind)

    check()
    assert {200, 400} <= statuses


def test_any_json_or_xml_body(start):
    _, ask, statuses = start()
    bits = st.sampled_from(["\\ud800", "\\u0000", '",', "{", "[", "1e999", *XML_BITS]) | TEXT
    bodies = st.tuples(st.just("json"), spliced('{"username":"","password":""}', bits))
    bodies |= st.tuples(
        st.just("xml"), spliced("<r><username></username><password></password></r>", bits)
    )

    @given(bodies, CHARSETS)
    def check(body, charset):
        kind = f"application/{body[0]}; charset={charset}"
        ask("/rest/V1/auth/token", method="POST", data=body[1].encode(), content_type=kind)

    check()
    assert {400, 401} <= statuses


def test_any_path_cookie_or_condition_under_each_front_name(start, db_url):  # noqa: F811
    _, ask, statuses = start(db_url)
    fronts = st.sampled_from(
        [
            *("", "/de", "/blog", "/help", "/catalog/product/view/sku", "/search", "/admin"),
            *("/rest", "/rest/V1/products", "/soap", "/media", "/media/catalog/a1.webp"),
            *("/static", "/static/v0/frontend/shop", "/static/frontend/shop/en/icon.svg"),
        ]
    )
    segments = st.lists(TEXT.map(lambda text: f"/{quote(text)}") | st.just("/.."), max_size=3)
    names = ["Range", "If-Range", "If-None-Match", "If-Modified-Since", "Accept", "Accept-Language"]
    starts = st.sampled_from(
        ["", "bytes=", "bytes=0-", "W/", "forecourt_admin=", "Bearer ", "*/*;q="]
    )
    value = st.tuples(starts, TEXT.map(quote)).map("".join)
    headers = st.dictionaries(
        st.sampled_from([*names, "Cookie", "Authorization"]), value, max_size=2
    )
    query = st.dictionaries(st.sampled_from(["q", "next", "wsdl", "services"]), TEXT, max_size=2)

    @settings(max_examples=200)
    @given(fronts, segments, query, headers)
    def check(front, segments, query, headers):
        path = "/" + (front + "".join(segments)).lstrip("/")
        ask(path, query_string=query, headers=headers)

    check()
    assert {200, 400, 404} <= statuses


def test_any_page_body_is_refused_or_shown(start):
    app, ask, statuses = start()
    body = '<p><a href="/x">a</a></p><widget type="blog_posts" limit="1"></widget><p>b</p>'
    bits = ("<widget>", "</widget>", '<widget type="page_list" under="', "<table>", "<!--", "{{")
    objects, count = app.bootstrap.object_manager(), iter(range(10_000))

    @given(spliced(body, st.sampled_from(bits) | TEXT))
    def check(text):
        key = f"page-{next(count)}"
        with contextlib.suppress(InvalidContent), objects.scope():
            content = PageContent(f"/{key}", "A page", text)
            objects.get(Pages).create("default", "en", key, content, publish=True)
        ask(f"/{key}")

    check()
    assert statuses == {200, 404}
