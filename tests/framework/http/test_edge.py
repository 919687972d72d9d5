import json
import logging
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from werkzeug.test import create_environ, run_wsgi_app

from forecourt import Json, Keys, Raw, Request, Url


@pytest.fixture
def site(forecourt_app):
    def echo(request: Request, url: Url):
        return Json([request.path, url("/a"), request.url, request.parsed_body])

    def log(text: str, logger: logging.Logger):
        logger.warning("Got %s", text)
        raise ValueError(text)

    def configure(setup):
        setup.route("/", echo, methods=["GET", "POST"])
        setup.route("/log", log)
        setup.route("/framed", lambda: Raw(headers={"x-frame-options": "DENY"}))

    return lambda **config: forecourt_app(config=config, configure=configure)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("SHOP.test:8080", 200),
        ("shop.test.", 200),
        ("blog.test", 200),
        ("a.blog.test", 200),
        ("[::1]:80", 200),
        ("a.shop.test", 400),
        ("myblog.test", 400),
        ("shop.test@other.test", 400),
    ],
)
def test_only_allowed_hosts_are_answered_but_for_health(site, host, status):
    client = site(http={"allowed_hosts": ["shop.test", ".blog.test", "[::1]"]}).new_client()
    for path, expected in (("/", status), ("/_health/live", 200)):
        environ = create_environ(path) | {"HTTP_HOST": host}
        body, line, _ = run_wsgi_app(client.application, environ, buffered=True)
        assert int(line[:3]) == expected
        assert expected == 200 or host.encode() not in b"".join(body)


@pytest.mark.parametrize("path", ["/café", "/café/", "/"])
def test_a_mount_prefix_by_configuration(site, path):
    assert site(http={"mount": "/café"}).client.get(path).json[:2] == ["/", "/caf%C3%A9/a"]


def test_security_headers_yield_to_configuration_and_to_the_response(site):
    client = site(http={"hsts": 60, "headers": {"referrer-policy": "", "X-Shop": "1"}}).client
    headers = client.get("/framed", base_url="https://localhost").headers
    assert headers.getlist("X-Frame-Options") == ["DENY"]
    assert (headers["X-Content-Type-Options"], headers["X-Shop"]) == ("nosniff", "1")
    assert headers["Strict-Transport-Security"] == "max-age=60"
    plain = {name for name, _ in client.get("/").headers}
    assert plain.isdisjoint({"Referrer-Policy", "Strict-Transport-Security", "Server-Timing"})


def test_developer_mode_times_the_request(site):
    assert site(mode="developer").client.get("/").headers["Server-Timing"].startswith("app;dur=")


@pytest.mark.parametrize("proxies", [[], ["127.0.0.1"]])
def test_a_request_id_is_taken_only_from_a_trusted_proxy(site, proxies):
    client = site(http={"trusted_proxies": proxies}).client
    answer = client.get("/", headers={"X-Request-Id": "from-the-proxy"}).headers["X-Request-Id"]
    assert (answer == "from-the-proxy") is bool(proxies)


FORKING = """
import os
from werkzeug.test import Client
from forecourt import Bootstrap, Http

client = Client(Bootstrap.create(".").create_application(Http))
client.get("/")
child = os.fork()
if child:
    os.waitpid(child, 0)
for _ in range(150):
    print(client.get("/").headers["X-Request-Id"], flush=True)
"""


def test_request_ids_never_repeat_even_in_a_worker_forked_after_a_request(tmp_path):
    command = [sys.executable, "-c", FORKING]
    ids = subprocess.check_output(command, cwd=tmp_path, text=True).split()
    assert len(set(ids)) == 300
    assert {len(each) for each in ids} == {16}


def test_json_logs_carry_the_request_id_and_no_secret(site, capsys):
    app = site(log={"format": "json"}, mail={"password": "opensesame"})
    text = "opensesame redis://:pass@word@host Bearer abcdefghijklmnopq"
    response = app.client.get("/log", query_string={"text": text})
    warning, report = map(json.loads, capsys.readouterr().err.splitlines())
    assert warning["message"] == "Got ******** redis://:********@host Bearer ********"
    assert warning["request_id"] == report["request_id"] == response.headers["X-Request-Id"]
    assert report["report_id"] in response.text
    assert "opensesame" not in (app.root / "var/log/exception.log").read_text()


def test_logs_can_go_to_the_standard_logger(site, caplog):
    site(log={"propagate": True}).client.get("/log?text=x")
    assert (caplog.records[0].name, caplog.messages[0]) == ("forecourt", "Got x")


@pytest.mark.parametrize(("extra", "form", "nesting"), [(0, 200, 200), (1, 413, 400)])
def test_form_fields_and_nesting_have_limits(site, extra, form, nesting):
    client = site().client
    fields = {f"f{number}": "x" for number in range(1000 + extra)}
    for content_type in ("application/x-www-form-urlencoded", "multipart/form-data"):
        assert client.post("/", data=fields, content_type=content_type).status_code == form
    nested = "[[]," + "[" * (63 + extra) + "]" * (64 + extra)
    assert client.post("/", data=nested, content_type="application/json").status_code == nesting


@pytest.mark.parametrize(("required", "status"), [(True, 503), (False, 200)])
def test_readiness_asks_the_health_checks(forecourt_app, required, status):
    class Away:
        def check(self):
            raise OSError

    Away.required = required
    client = forecourt_app(configure=lambda s: s.add("health_checks", Away, name="part")).client
    ready = client.get("/_health/ready")
    assert (ready.status_code, ready.json["part"]) == (status, "failing")
    assert client.get("/_health/live").status_code == 200


def test_keys_differ_by_purpose_and_survive_a_rotation(site):
    before = site(security={"secret": "old"}).get(Keys)
    after = site(security={"secret": "new", "old_secrets": ["old"]}).get(Keys)
    assert after.derive("a")[:1] == before.derive("a") != before.derive("b")
    assert after.derive("a")[-1] not in before.derive("a")


def test_no_path_host_or_forwarded_header_gives_a_500(site):
    wsgi = site(http={"trusted_proxies": ["127.0.0.1"], "mount": "/m"}).wsgi
    text = st.text(
        st.sampled_from("/\\.:,%[]@ -019am\0\xe9\xff") | st.characters(max_codepoint=255)
    )
    names = ("HOST", "ORIGIN", "COOKIE", "X_REQUEST_ID", "SEC_FETCH_SITE")
    names += tuple(f"X_FORWARDED_{name}" for name in ("FOR", "HOST", "PROTO", "PORT"))
    keys = ["PATH_INFO", "QUERY_STRING", "CONTENT_TYPE", "CONTENT_LENGTH"]

    @given(st.dictionaries(st.sampled_from(keys + [f"HTTP_{name}" for name in names]), text))
    def check(changes):
        environ = create_environ(method="POST") | {"REMOTE_ADDR": "127.0.0.1"} | changes
        assert int(run_wsgi_app(wsgi, environ, buffered=True)[1][:3]) < 500

    check()
