import re

import pytest
from werkzeug.exceptions import Conflict, NotFound

from forecourt import ErrorRenderer, FrontController, NoRoute, Raw, Request, Scope


def crash(request: Request):
    raise KeyError("private" + " detail")


@pytest.mark.parametrize("mode", ["developer", "default", "production"])
def test_only_developer_mode_shows_a_trace(forecourt_app, capsys, mode):
    app = forecourt_app(config={"mode": mode}, configure=lambda setup: setup.route("/", crash))
    response = app.client.get("/")
    assert (response.status_code, "private detail" in response.text) == (500, mode == "developer")
    report_id = re.search(r"\b[0-9a-f]{12}\b", response.text)[0]
    for log in (capsys.readouterr().err, (app.root / "var/log/exception.log").read_text()):
        assert report_id in log
        assert "private detail" in log
    assert app.client.get("/nowhere").status_code == 404


def test_a_visitors_text_cannot_start_a_log_line(forecourt_app):
    def fail(text):
        raise ValueError(text)

    app = forecourt_app(configure=lambda setup: setup.route("/<text>", fail))
    app.client.get("/a%0Aforged%0D%1B")
    first, *rest = (app.root / "var/log/exception.log").read_text().splitlines()
    assert first.endswith(r"GET /a\nforged\r\x1b")
    assert all(line.startswith("    ") for line in rest)


def test_a_failing_error_page_and_an_unwritable_log_still_give_an_answer(forecourt_app):
    class Broken:
        def render(self, request, failure):
            raise OSError

    def configure(setup):
        setup.route("/", crash)
        setup.preference(ErrorRenderer, Broken)
        setup.observe("exception", lambda event: 1 / 0)

    client = forecourt_app(files={"var": "a file"}, configure=configure).client
    assert "Report id" in client.get("/").text
    assert client.get("/nowhere").status_code == 404


def test_middleware_and_send_response_before_see_every_response(forecourt_app):
    def stamp(name):
        def process(request, handler):
            if request.args.get("fail") == name:
                raise Conflict
            response = handler(request)
            response.headers.add("X-Seen", name)
            return response

        return process

    def configure(setup):
        setup.route("/", crash)
        setup.middleware(stamp("inner"), order=90)
        setup.middleware(stamp("outer"), order=10)
        setup.observe("send_response_before", lambda e: e.response.headers.add("X-Seen", "event"))

    client = forecourt_app(configure=configure).client
    for path in ("/", "/nowhere"):
        assert client.get(path).headers.getlist("X-Seen") == ["inner", "outer", "event"]
    assert client.get("/?fail=inner").headers.getlist("X-Seen") == ["outer", "event"]
    refused = client.get("/", environ_overrides={"PATH_INFO": "/\xff"})
    assert (refused.status_code, refused.headers.getlist("X-Seen")) == (400, ["event"])


def test_an_observer_that_always_fails_gives_a_500(forecourt_app):
    def configure(setup):
        setup.route("/", lambda: Raw())
        setup.observe("send_response_before", lambda event: 1 / 0)

    assert forecourt_app(configure=configure).client.get("/").status_code == 500


@pytest.mark.parametrize(
    ("trouble", "status", "steps"),
    [
        ("", 200, "commit middleware event close"),
        ("missing", 404, "rollback rollback commit middleware event close"),
        ("commit", 500, "commit rollback middleware event close"),
    ],
)
def test_work_is_committed_before_middleware_sees_the_response(
    forecourt_app, trouble, status, steps
):
    log = []

    class Work:
        def commit(self):
            log.append("commit")
            assert trouble != "commit"

        def rollback(self):
            log.append("rollback")

    def act(scope: Scope):
        scope.join(Work())
        scope.on_close(lambda error: log.append("close"))
        if trouble == "missing":
            raise NotFound
        return Raw()

    def configure(setup):
        setup.route("/", act)
        setup.middleware(lambda request, handler: (handler(request), log.append("middleware"))[0])
        setup.observe("send_response_before", lambda event: log.append("event"))

    assert forecourt_app(configure=configure).client.get("/").status_code == status
    assert " ".join(log) == steps


def test_areas_pick_their_front_controller_by_front_name_or_resolver(forecourt_app):
    class Own:
        def dispatch(self, request):
            return Raw("own")

    class OnApiHost:
        def matches(self, request):
            return request.host == "api.test"

    def configure(setup):
        setup.area("named", front_name="named")
        setup.area("resolved", resolver=OnApiHost)
        for area in ("named", "resolved"):
            setup.preference(FrontController, Own, area=area)

    client = forecourt_app(configure=configure).client
    assert client.get("/named/x").text == client.get("/", base_url="http://api.test").text == "own"
    assert client.get("/namedx").status_code == 404


@pytest.mark.parametrize(
    ("peer", "hops", "seen"),
    [
        ("10.0.0.1", "6.6.6.6, 192.0.2.7, 10.0.0.2", "192.0.2.7 https://shop.test/"),
        ("::ffff:10.0.0.1", "[2001:db8::1]:80", "2001:db8::1 https://shop.test/"),
        ("10.0.0.1", "rubbish", "unknown https://shop.test/"),
        ("192.0.2.9", "192.0.2.7", "192.0.2.9 http://localhost/"),
    ],
)
def test_forwarded_headers_count_from_trusted_proxies_only(forecourt_app, peer, hops, seen):
    def who(request: Request):
        return Raw(f"{request.access_route[0]} {request.url}")

    config = {"http": {"trusted_proxies": ["10.0.0.0/8"]}}
    client = forecourt_app(config=config, configure=lambda setup: setup.route("/", who)).client
    headers = {
        "X-Forwarded-For": hops,
        "X-Forwarded-Proto": "https",
        "X-Forwarded-Host": "shop.test",
    }
    assert client.get("/", headers=headers, environ_base={"REMOTE_ADDR": peer}).text == seen


@pytest.mark.parametrize(
    ("answer", "status", "logged"),
    [(Conflict("It is taken."), 409, ""), (None, 500, "KeyError"), (409, 500, "returned a int")],
)
def test_a_translator_makes_an_http_error_of_an_exception(
    forecourt_app, capsys, answer, status, logged
):
    ends, asked = [], []

    class Translator:
        def translate(self, error):
            asked.append(error)
            return answer if isinstance(error, KeyError) else None

    def configure(setup):
        setup.add("error_translators", Translator)

        @setup.route("/")
        def action(request: Request, scope: Scope):
            scope.on_close(ends.append)
            crash(request)

    response = forecourt_app(configure=configure).client.get("/")
    assert (response.status_code, "It is taken." in response.text) == (status, status == 409)
    assert [type(error) for error in ends] == [KeyError] == [type(error) for error in asked]
    log = capsys.readouterr().err
    assert logged in log
    assert (log.count("Report "), "private detail" in log) == ((1, True) if logged else (0, False))


@pytest.mark.parametrize("raises", [False, True])
def test_an_error_that_is_translated_to_not_found_goes_to_the_no_route_action(
    forecourt_app, raises
):
    class Translator:
        def translate(self, error):
            if raises:
                raise NotFound
            return NotFound()

    class Lost(NoRoute):
        def execute(self):
            return Raw("Lost?", status=404)

    def configure(setup):
        setup.add("error_translators", Translator)
        setup.preference(NoRoute, Lost)
        setup.route("/", crash)

    response = forecourt_app(configure=configure).client.get("/")
    assert (response.status_code, response.text) == (404, "Lost?")


def test_a_router_that_returns_no_match_object_is_named(forecourt_app, capsys):
    class Hasty:
        def match(self, request):
            return NoRoute

    app = forecourt_app(configure=lambda setup: setup.router(Hasty, order=1))
    assert app.client.get("/").status_code == 500
    assert "Hasty returned forecourt:NoRoute. Return Match(action)" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("host", "status"),
    [(host, 400) for host in ("a b", "a/b", "a@b", "a:b", "a:99999", "[x]", "a,b")]
    + [(host, 200) for host in ("a.test", "A.test.:80", "web_1:8000", "[::1]:65535")],
)
def test_a_malformed_host_is_refused_and_not_left_out_of_links(forecourt_app, capsys, host, status):
    app = forecourt_app(configure=lambda setup: setup.route("/", lambda: Raw("here")))
    response = app.client.get("/", environ_overrides={"HTTP_HOST": host})
    assert (response.status_code, capsys.readouterr().err) == (status, "")


def test_a_rollback_that_fails_does_not_hide_the_error_from_its_translator(forecourt_app, capsys):
    class Translator:
        def translate(self, error):
            return Conflict() if isinstance(error, KeyError) else None

    class Broken:
        def commit(self): ...

        def rollback(self):
            raise OSError("gone away")

    def configure(setup):
        setup.add("error_translators", Translator)

        @setup.route("/")
        def action(request: Request, scope: Scope):
            scope.join(Broken())
            crash(request)

    assert forecourt_app(configure=configure).client.get("/").status_code == 409
    assert "gone away" in capsys.readouterr().err
