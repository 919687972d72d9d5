import time
from decimal import Decimal

import pytest
from werkzeug.exceptions import Conflict

from forecourt import Handler, Json, Request, Response
from forecourt_session import Flash, Session
from forecourt_store import Store
from support.redis import redis_server

COOKIE = "forecourt_frontend"

ACTION = """
from forecourt import Action, Json, Request
from forecourt_session import Flash, Session

class Index(Action):
    def __init__(self, session: Session, flash: Flash) -> None:
        self.session, self.flash = session, flash

    def execute(self, request: Request):
        answer = request.environ["test.work"](self.session, self.flash)
        return answer if hasattr(answer, "headers") else Json(answer)
"""
FILES = {
    "modules/acme/__init__.py": "",
    "modules/acme/etc/module.toml": 'depends = ["forecourt_session"]',
    "modules/acme/etc/di.toml": '[areas.desk]\nfront_name = "desk"',
    **{f"modules/acme/etc/{a}/routes.toml": 'front_name = "go"' for a in ("frontend", "desk")},
    **{f"modules/acme/controllers/{a}/index.py": ACTION for a in ("frontend", "desk")},
}


@pytest.fixture
def make(forecourt_app):
    return lambda **config: forecourt_app(files=FILES, config=config)


@pytest.fixture
def app(make):
    return make()


def run(client, work, path="/go", **options):
    """Make a request whose action calls `work(session, flash)`."""
    return client.get(path, environ_overrides={"test.work": work}, **options)


def put(**values):
    return lambda session, flash: session.update(values)


def read(session, flash):
    return dict(session)


def take(session, flash):
    return [[message.text, message.kind] for message in flash.take()]


def holding(app, session_id, name=COOKIE):
    client = app.new_client()
    client.set_cookie(name, session_id)
    return client


def test_values_last_from_one_request_to_the_next_for_that_visitor_alone(app):
    values = {"cart": [1, {"a": None}], "flash": "é\ud800", "": 1.5}
    run(app.client, put(**values))
    assert run(app.client, lambda session, _: dict(session) == values).json is True
    assert run(app.new_client(), read).json == {}


def test_an_unused_session_touches_neither_the_store_nor_the_response(app):
    response = run(holding(app, "x" * 43), lambda session, flash: "unused")
    assert {"Set-Cookie", "Vary", "Cache-Control"}.isdisjoint(response.headers.keys())
    assert not (app.root / "var/store").exists()


def test_reading_starts_no_session_but_makes_the_response_private(app):
    def public_page(session, flash):
        cache = [("Cache-Control", "max-age=60"), ("Cache-Control", "Public, s-maxage=9")]
        return Response(session.get("name", "guest"), headers=[*cache, ("Vary", "Accept")])

    headers = run(app.client, public_page).headers
    assert headers.getlist("Cache-Control") == ["max-age=60, private"]
    assert (headers["Vary"], headers.get("Set-Cookie")) == ("Accept, Cookie", None)


def test_the_cookie_is_http_only_and_secure_on_https(app):
    plain = run(app.new_client(), put(a=1)).headers["Set-Cookie"]
    assert plain.endswith("; HttpOnly; Path=/; SameSite=Lax") and "Secure" not in plain
    secure = run(app.new_client(), put(a=1), base_url="https://localhost/shop").headers
    assert secure["Set-Cookie"].endswith("; Secure; HttpOnly; Path=/shop; SameSite=Lax")


def test_each_area_has_its_own_cookie_settings_and_sessions(make):
    desk = {"cookie_name": "staff", "same_site": "strict", "persistent": True}
    app = make(session={"areas": {"desk": desk}})
    run(app.client, put(visitor=1))
    cookie = run(app.client, put(staff=1), "/desk/go").headers["Set-Cookie"]
    assert cookie.startswith("staff=")
    assert cookie.endswith("Max-Age=86400; HttpOnly; Path=/desk; SameSite=Strict")
    assert run(app.client, read).json == {"visitor": 1}
    assert run(app.client, read, "/desk/go").json == {"staff": 1}
    borrowed = holding(app, app.client.get_cookie(COOKIE).value, "staff")
    assert run(borrowed, read, "/desk/go").json == {}


@pytest.mark.parametrize("chosen", ["x" * 43, "", "../../etc", "é" * 43, "x" * 4000])
def test_an_id_that_the_visitor_chose_is_never_adopted(app, chosen):
    client = holding(app, chosen)
    assert run(client, put(a=1)).status_code == 200
    assert client.get_cookie(COOKIE).value != chosen


def test_the_store_does_not_hold_the_id(app):
    run(app.client, put(a="findable"))
    stored = b"".join(file.read_bytes() for file in (app.root / "var/store").iterdir())
    assert b"findable" in stored
    assert app.client.get_cookie(COOKIE).value.encode() not in stored


def test_renewing_keeps_the_values_and_ends_the_old_id_and_form_token(app):
    run(app.client, put(a=1))
    token = run(app.client, lambda session, _: session.csrf_token()).json
    old = app.client.get_cookie(COOKIE).value
    run(app.client, lambda session, _: session.renew())
    assert run(app.client, read).json == {"a": 1}
    assert run(holding(app, old), read).json == {}
    assert run(app.client, lambda session, _: session.check_csrf_token(token)).json is False


def test_destroying_ends_the_id_and_a_later_message_starts_another(app):
    run(app.client, put(a=1))
    old = app.client.get_cookie(COOKIE).value
    run(app.client, lambda session, flash: (session.destroy(), flash.add("Bye")))
    assert run(holding(app, old), read).json == run(app.client, read).json == {}
    assert run(app.client, take).json == [["Bye", "info"]]
    run(app.client, lambda session, _: session.destroy())
    assert app.client.get_cookie(COOKIE) is None


@pytest.fixture
def clock(monkeypatch):
    """Moves the time of the sessions and of the embedded store."""
    now = [time.time()]
    for module in ("forecourt_session.records", "forecourt_store.embedded.partition"):
        monkeypatch.setattr(f"{module}.time", lambda: now[0])
    return now


def test_a_session_ends_when_idle_and_at_its_absolute_limit_however_busy(make, clock):
    app = make(session={"idle_timeout": 100, "absolute_timeout": 250})
    busy, idle = app.new_client(), app.new_client()
    run(busy, put(a=1)), run(idle, put(a=1))
    seen = []
    for _ in range(3):
        clock[0] += 90
        seen.append(run(busy, read).json)
        if len(seen) == 2:
            assert run(idle, read).json == {}
    assert seen == [{"a": 1}, {"a": 1}, {}]


def test_changes_inside_a_value_and_deletions_are_saved(app):
    run(app.client, put(gone=1, flag=1))
    run(app.client, lambda session, _: session.setdefault("cart", []).append(1))
    run(app.client, lambda s, _: (s["cart"].append(2), s.pop("gone"), s.update(flag=True)))
    assert run(app.client, read).text == '{"flag":true,"cart":[1,2]}'


def test_an_exception_undoes_changes_and_messages(app):
    def fail(session, flash):
        session["a"] = 2
        flash.add("Saved")
        raise Conflict()

    run(app.client, put(a=1))
    assert run(app.client, fail).status_code == 409
    assert (run(app.client, read).json, run(app.client, take).json) == ({"a": 1}, [])


@pytest.mark.parametrize(
    ("quick", "left"),
    [(put(b=2), {"a": 1, "b": 2, "slow": 3}), (lambda session, _: session.destroy(), {})],
)
def test_a_slow_request_undoes_neither_anothers_change_nor_a_logout(app, quick, left):
    run(app.client, put(a=1))
    session_id = app.client.get_cookie(COOKIE).value

    def slow(session, flash):
        session["slow"] = 3
        run(holding(app, session_id), quick)

    run(app.client, slow)
    assert run(app.client, read).json == left


def test_messages_are_shown_once_in_order_and_are_bounded(app):
    run(app.client, lambda _, flash: (flash.add("<b>"), flash.add("No", "error")))
    assert run(app.client, take).json == [["<b>", "info"], ["No", "error"]]
    assert run(app.client, take).json == []
    run(app.client, lambda _, flash: [flash.add(f"{n:03}" * 9000) for n in range(30)])
    texts = [text for text, _ in run(app.client, take).json]
    assert (len(texts), len(texts[0]), texts[0][:3]) == (20, 1000, "010")


def test_a_form_token_holds_in_its_own_session_only(app):
    first, second = run(app.client, lambda s, _: [s.csrf_token(), s.csrf_token()]).json
    other = app.new_client()
    run(other, lambda session, _: session.csrf_token())

    def check(session, flash):
        return [session.check_csrf_token(t) for t in (first, second, first[:-1], "", "é", None)]

    assert first != second
    assert run(app.client, check).json == [True, True, False, False, False, False]
    assert not any(run(other, check).json + run(app.new_client(), check).json)


@pytest.mark.parametrize("value", [Decimal(1), {1: "a"}, [{"a": {2: 3}}], float("nan"), b""])
def test_a_value_that_json_would_lose_is_refused_where_it_is_set(app, value, capsys):
    assert run(app.client, put(price=value)).status_code == 500
    assert "session['price'] cannot hold this" in capsys.readouterr().err


def test_too_much_is_a_413_and_the_session_is_kept(app):
    run(app.client, put(a=1))
    assert run(app.client, put(b="x" * 300_000)).status_code == 413
    assert run(app.client, read).json == {"a": 1}


def test_a_change_from_a_streamed_body_is_an_error_and_not_a_silent_loss(app):
    def stream(session, flash):
        return Response(session.update(a=1) or b"" for _ in range(1))

    with pytest.raises(RuntimeError, match="The session is saved already"):
        run(app.client, stream)


class Counting:
    def __init__(self, session: Session, flash: Flash) -> None:
        self.session = session

    def process(self, request: Request, handler: Handler) -> Json:
        handler(request)
        self.session["seen"] = self.session.get("seen", 0) + 1
        return Json(self.session["seen"])


def test_middleware_further_in_can_change_the_session_after_the_action(forecourt_app):
    app = forecourt_app(files=FILES, configure=lambda setup: setup.middleware(Counting))
    assert [run(app.client, read).json for _ in range(2)] == [1, 2]


def test_a_flood_of_visitors_sessions_ends_none_in_another_area(make):
    app = make(store={"max_size": 4096})
    run(app.client, put(staff=1), "/desk/go")
    for _ in range(30):
        run(app.new_client(), put(a=1))
    assert app.get(Store).partition("sessions-frontend").usage().entries < 30
    assert run(app.client, read, "/desk/go").json == {"staff": 1}


def test_with_redis_nodes_share_sessions_and_an_outage_is_a_503_that_logs_nobody_out(make):
    with redis_server() as server:
        one = make(store={"url": server.url, "timeout": 30.0})
        run(one.client, put(a=1))
        two = make(store={"url": server.url, "timeout": 30.0})
        client = holding(two, one.client.get_cookie(COOKIE).value)
        assert run(client, read).json == {"a": 1}
        server.stop()
        assert run(client, read).status_code == 503
        assert run(client, lambda session, flash: "unused").status_code == 200
        assert run(two.new_client(), put(a=1)).status_code == 503
        assert run(two.new_client(), lambda _, flash: flash.add("Saved")).status_code == 200
        server.start()
        assert run(client, read).json == {"a": 1}


def test_wrong_settings_stop_start_up(report):
    areas = {"desk": {"idle_timout": 5, "same_site": "loose"}, "frontend": 3}
    text = report(files=FILES, config={"session": {"absolute_timeout": 0, "areas": areas}})
    assert "no setting `idle_timout`" in text and "idle_timeout" in text
    assert "`session.areas.desk.same_site` cannot be 'loose'" in text
    assert "`session.absolute_timeout` cannot be 0" in text
    assert "`session.areas.frontend` is not a table" in text


def test_settings_for_a_misspelt_area_get_a_warning(make):
    problems = make(session={"areas": {"dessk": {"idle_timeout": 5}}}).bootstrap.warnings
    assert any("There is no area `dessk`" in str(problem) for problem in problems)
