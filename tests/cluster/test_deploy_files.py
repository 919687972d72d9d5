"""What the files in deploy/ promise."""

import json
import re
import subprocess

import pytest

from support.nodes import program
from support.server import Server, gunicorn
from support.visitors import HOST

FORGED = {
    "X-Forwarded-For": "192.0.2.1",
    "X-Forwarded-Host": "other.shop.example",
    "X-Forwarded-Port": "81",
    "X-Forwarded-Proto": "http",
    "X-Forwarded-Ssl": "off",
    "X-Request-Id": "made-up-id",
}


def style_sheet(node):
    return re.search(r'href="(/static/[^"]+\.css)"', node.visitor().request("/").text)[1]


def is_from_nginx(reply):
    return reply.status == 200 and "X-Request-Id" not in reply.headers


def test_systemd_accepts_the_unit(cluster):
    unit = cluster[0].root / "deploy/forecourt.service"
    command = [program("systemd-analyze"), "verify", "--man=no", "--recursive-errors=no", unit]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert unit.name not in done.stderr


def test_a_deployed_node_passes_the_deployment_check(cluster):
    cluster[0].command("check", "--deploy", "--strict")


def test_plain_http_leads_to_https(cluster):
    reply = Server(cluster[0].plain_port, None, None).request("/a?b=1", headers={"Host": HOST})
    assert (reply.status, reply.headers["Location"]) == (308, f"https://{HOST}/a?b=1")


def test_a_client_cannot_speak_for_nginx(cluster):
    reply = cluster[0].visitor().request("/probe", headers=FORGED)
    seen = json.loads(reply.body)
    assert (seen["url"], seen["address"]) == (f"https://{HOST}/probe", "127.0.0.1")
    assert seen["id"] == reply.headers["X-Request-Id"] != "made-up-id"
    assert cluster[0].visitor().request("/", headers={"Host": "other.test"}).status == 400


def test_gunicorn_believes_no_peer_that_is_not_a_trusted_proxy(spare):
    spare.start(workers=1, env={"FORECOURT__HTTP__TRUSTED_PROXIES": "192.0.2.9"})
    headers = {"X-Forwarded-Proto": "https", "SCRIPT_NAME": "/probe"}
    seen = json.loads(spare.direct().request("/probe", headers=headers).body)
    assert seen["url"] == f"http://{HOST}/probe"


def test_nginx_sends_published_files_itself_and_asks_for_the_rest(cluster):
    node, visitor, url = cluster[0], cluster[0].visitor(), style_sheet(cluster[0])
    published, old = visitor.request(url), visitor.request(re.sub("/v[0-9a-f]+/", "/v0/", url))
    assert is_from_nginx(published) and "immutable" in published.headers["Cache-Control"]
    assert (old.body, old.headers["Cache-Control"]) == (published.body, "no-cache")
    assert visitor.request(f"{url}x").status == 404
    (node.root / f"pub{url}.mjs").write_text("export {}")
    script = visitor.request(f"{url}.mjs")
    assert script.headers["Content-Type"] == "text/javascript"
    assert script.headers["Cache-Control"] == published.headers["Cache-Control"]


@pytest.mark.parametrize("name", ["manual.pdf", "sign.png"])
def test_nginx_sends_media_with_the_headers_that_python_gives_them(cluster, name):
    content = b"%PDF-1.4\n" if name.endswith("pdf") else b"\x89PNG\r\n\x1a\n"
    cluster[0].visitor().log_in().submit("/admin/media/file/upload", {"files": (name, content)})
    ours, its = (v.request(f"/media/{name}") for v in (cluster[1].direct(), cluster[1].visitor()))
    assert is_from_nginx(its) and its.body == ours.body == content
    for header in ("Type", "Disposition", "Security-Policy"):
        assert its.headers[f"Content-{header}"] == ours.headers[f"Content-{header}"]
    for header in ("X-Content-Type-Options", "Cache-Control"):
        assert its.headers[header] == ours.headers[header]


def test_static_files_and_media_can_fall_back_to_gunicorns_of_their_own(cluster, spare):
    spare.command("static", "deploy")
    site = spare.root / "deploy/nginx.conf"
    with (
        gunicorn(spare.root, target="pub.static:application") as static,
        gunicorn(spare.root, target="pub.get:application") as get,
    ):
        for name, server in (("static", static), ("get", get)):
            upstream = rf"(upstream forecourt_{name} {{\s*server )[^;]+"
            site.write_text(re.sub(upstream, rf"\g<1>127.0.0.1:{server.port}", site.read_text()))
        with spare.nginx():
            visitor = spare.visitor()
            old = re.sub("/v[0-9a-f]+/", "/v0/", style_sheet(cluster[0]))
            assert visitor.request(old).status == 200
            assert visitor.request("/media/catalog/a1.webp").status == 200
            assert visitor.request("/media/catalog/none.webp").status == 404
            stopped = visitor.request("/")
            assert (stopped.status, stopped.headers["Retry-After"]) == (503, "5")


def test_no_url_leads_to_python_source_or_to_a_hidden_file(cluster):
    node = cluster[0]
    for folder in ("static", "media"):
        (node.root / "pub" / folder).mkdir(exist_ok=True)
        (node.root / "pub" / folder / "stray.py").write_text("import os")
    for url in (
        *(f"/{name}.py" for name in ("static", "get", "cron", "pub/index")),
        *("/static/../cron.py", "/static../index.py", "/media/%2e%2e/get.py", "/etc/env.toml"),
        *("/static/stray.py", "/media/stray.py", "/static/.deployed.json", "/_media_refresh"),
    ):
        assert node.visitor().request(url).status == 404, url
    assert node.visitor().request("/index.py").text.startswith("<!doctype html>"), "the home page"


def test_a_reload_takes_up_new_settings_and_refuses_broken_ones(spare):
    spare.start(workers=1)
    file = spare.root / "etc/env.toml"
    good = file.read_text()
    file.write_text(f"{good}\n[log]\nlevel = 'loud'")
    assert not spare.reload()
    assert spare.direct().request("/about").status == 200
    file.write_text(f"{good}\n[http.headers]\nX-Release = '2'")
    assert spare.reload()
    assert spare.direct().request("/about").headers["X-Release"] == "2"
