"""Each short cut gives what werkzeug's own class gives."""

import pytest
import werkzeug
from hypothesis import given
from hypothesis import strategies as st
from werkzeug.exceptions import BadRequest, HTTPException
from werkzeug.routing import Map, Rule
from werkzeug.test import create_environ

from forecourt import Request, Response, RouteTable
from forecourt.http.response import unpack

wsgi_text = st.text(max_size=12).map(lambda text: text.encode().decode("latin1"))
REQUEST_ATTRIBUTES = ("method", "scheme", "server", "root_path", "path", "query_string", "url")
REQUEST_ATTRIBUTES += ("remote_addr", "args", "full_path", "base_url", "host", "cookies", "data")


@given(
    st.fixed_dictionaries(
        {},
        optional={
            "REQUEST_METHOD": st.sampled_from(["get", "POST"]),
            "PATH_INFO": wsgi_text | wsgi_text.map("//{}".format),
            "SCRIPT_NAME": wsgi_text.map("/{}".format),
            "QUERY_STRING": wsgi_text,
            "SERVER_PORT": st.sampled_from(["80", "8080", ""]),
            "REMOTE_ADDR": st.just("10.0.0.1"),
            "HTTP_COOKIE": st.just("a=1; b=2"),
            "wsgi.url_scheme": st.just("https"),
        },
    ),
    st.binary(max_size=5),
)
def test_a_request_reads_like_werkzeugs(changes, body):
    ours, theirs = (cls(create_environ(data=body) | changes) for cls in (Request, werkzeug.Request))
    for name in REQUEST_ATTRIBUTES:
        assert getattr(ours, name) == getattr(theirs, name), name
    assert list(ours.headers) == list(theirs.headers)
    assert all(hasattr(ours, name) for name in vars(theirs))


READS = [
    lambda request: request.get_data(),
    lambda request: request.get_data(cache=False),
    lambda request: request.get_data(as_text=True),
    lambda request: request.stream.read(1),
    lambda request: request.form,
    lambda request: request.data,
]


@given(st.lists(st.sampled_from(READS), max_size=4))
def test_a_body_reads_like_werkzeugs_in_any_order(reads):
    ours, theirs = (
        cls(create_environ(method="POST", data={"a": "1"})) for cls in (Request, werkzeug.Request)
    )
    assert [read(ours) for read in reads] == [read(theirs) for read in reads]


def test_a_body_that_is_cut_short_is_a_400():
    with pytest.raises(BadRequest):
        Request(create_environ(data=b"abc") | {"CONTENT_LENGTH": "4"}).get_data()


CHANGES = [
    lambda response: response.status_code,
    lambda response: response.set_data("other"),
    lambda response: response.set_cookie("a", "1"),
    lambda response: response.add_etag(),
    lambda response: response.call_on_close(lambda: None),
    lambda response: response.headers.pop("Content-Length", None),
    lambda response: setattr(response, "status", "418 Short"),
    lambda response: setattr(response, "status_code", 304),
    lambda response: setattr(response, "location", "/é"),
    lambda response: setattr(response, "mimetype", "text/css"),
    lambda response: setattr(response, "response", [b"a", b"b"]),
]


@given(
    st.binary(max_size=5),
    st.sampled_from([200, 204, 299, 304, 404]),
    st.sampled_from(["GET", "HEAD"]),
    st.lists(st.sampled_from(CHANGES), max_size=3),
)
def test_a_response_is_sent_like_werkzeugs(body, status, method, changes):
    ours = Response.whole(body, status, "text/plain")
    theirs = werkzeug.Response(body, status, content_type="text/plain")
    for change in changes:
        change(ours)
        change(theirs)
    for name in ("Set-Cookie", "ETag") if method == "GET" else ("content-type",):
        assert Response.peek(ours, name) == theirs.headers.get(name)
    environ = create_environ(method=method)
    sent, expected = unpack(ours, environ), unpack(theirs, environ)
    assert (sent[:2], b"".join(sent[2])) == (expected[:2], b"".join(expected[2]))
    assert all(hasattr(ours, name) for name in vars(theirs))


def paths(segments, **size):
    return st.lists(st.sampled_from(segments), min_size=1, max_size=3, **size).map(
        lambda parts: "/" + "/".join(part.format(i) for i, part in enumerate(parts))
    )


@given(
    st.lists(
        paths(["a", "b", "<s{}>", "<int:i{}>", "<path:p{}>", "a<m{}>"]), max_size=5, unique=True
    ),
    st.lists(paths(["a", "b", "7", "ab", "é"]), min_size=8, max_size=8),
)
def test_a_route_table_picks_what_werkzeug_picks(rules, candidates):
    table = RouteTable({rule: rule for rule in rules})
    adapter = Map([Rule(rule, endpoint=rule) for rule in rules]).bind("")
    for path in candidates:
        try:
            expected = adapter.match(path)
        except HTTPException:
            expected = None
        assert table.match(path) == table.match(f"{path}/") == expected


@pytest.mark.parametrize(
    ("given", "host"),
    [("shop_web:8000", "shop_web:8000"), ("shop_web:80", "shop_web"), ("a_b/c", ""), ("a:80", "a")],
)
def test_a_host_may_have_an_underscore_as_a_containers_name_does(given, host):
    assert Request({"HTTP_HOST": given, "wsgi.url_scheme": "http"}).host == host
