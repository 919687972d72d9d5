from decimal import Decimal

import pytest
import werkzeug

from forecourt import File, Json, Raw, Redirect, Result, Template, Url


@pytest.fixture
def answering(forecourt_app):
    def make(action, **files):
        return forecourt_app(files=files, configure=lambda setup: setup.route("/", action)).client

    return make


def test_results_take_a_status_and_headers(answering):
    result = (
        Json({"a": Decimal("1.10")}, headers={"X-A": "1"}).set_status(201).set_header("X-B", "2")
    )
    response = answering(lambda: result).get("/")
    assert (response.status_code, response.json) == (201, {"a": "1.10"})
    assert (response.headers["X-A"], response.headers["X-B"]) == ("1", "2")


@pytest.mark.parametrize("status", [204, 304])
def test_204_and_304_have_no_body(answering, status):
    response = answering(lambda: Raw("body", status=status)).get("/")
    assert (response.status_code, response.data) == (status, b"")


def test_a_user_can_add_a_kind_of_result_or_return_a_response(answering):
    class Csv(Result):
        def render(self, request, objects):
            return self.respond("a,b", "text/csv")

    assert answering(lambda: Csv(status=202)).get("/").status_code == 202
    assert answering(lambda: werkzeug.Response(iter("ab"))).get("/").text == "ab"


def test_a_file_has_ranges_and_an_etag(answering):
    client = answering(lambda name: File(name), **{"a.txt": "0123456789"})
    assert client.get("/?name=a.txt", headers={"Range": "bytes=2-4"}).text == "234"
    etag = client.head("/?name=a.txt").headers["ETag"]
    assert client.get("/?name=a.txt", headers={"If-None-Match": etag}).status_code == 304
    assert client.get("/?name=b.txt").status_code == 404


def test_a_template_is_escaped_and_one_that_fails_half_way_is_a_clean_500(answering):
    files = {"app/templates/a.html": "first {{ text }} {{ 1 // n }}"}

    def show(n: int):
        return Template("a", {"text": "<b>", "n": n})

    client = answering(show, **files)
    assert client.get("/?n=1").text == "first &lt;b&gt; 1"
    failed = client.get("/?n=0")
    assert (failed.status_code, "first" in failed.text) == (500, False)


@pytest.mark.parametrize(
    ("target", "location"),
    [
        ("/a?b=é", "/caf%C3%A9/a?b=%C3%A9"),
        ("/caf%C3%A9/a", "/caf%C3%A9/a"),
        ("https://other.test/a", "https://other.test/a"),
        ("/a\r\nX-Evil: 1", "/caf%C3%A9/a%0D%0AX-Evil:%201"),
    ],
)
def test_a_redirect_stays_under_the_mount_prefix(answering, target, location):
    response = answering(lambda: Redirect(target)).get("/", base_url="http://localhost/café")
    assert (response.status_code, response.location) == (302, location)


def test_links_and_areas_work_under_a_mount_prefix_with_an_empty_path(forecourt_app):
    def links(url: Url):
        absolute, other = url.absolute("/a b#c", d=[1, 2]), url.area("partner", "/x")
        return Json([url("brand", slug="é?", page=2), absolute, other, url("//other.test")])

    def configure(setup):
        setup.area("partner", front_name="b2b")
        setup.route("/", links)
        setup.route("/brands/<slug>", links, name="brand")
        setup.route("/x", lambda: Raw("partner"), area="partner")

    client = forecourt_app(configure=configure).client
    assert client.get("", base_url="http://shop.test/café").json == [
        "/caf%C3%A9/brands/%C3%A9%3F?page=2",
        "http://shop.test/caf%C3%A9/a%20b?d=1&d=2#c",
        "/caf%C3%A9/b2b/x",
        "/caf%C3%A9/other.test",
    ]
    assert client.get("/b2b/x", base_url="http://shop.test/café").text == "partner"


def test_returning_text_is_an_error_that_names_the_fix(answering, capsys):
    assert answering(lambda: "hello").get("/").status_code == 500
    assert "a Result like Raw(text)" in capsys.readouterr().err
