import mimetypes
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from forecourt import FontTypes
from support.server import INDEX, forecourt, gunicorn

FILES = {"app/templates/link.html": "{{ asset(file) }}", "@web/css/a.css": "0123456789"}
STOCK = "frontend/_base/en"


def link(app, file="acme::css/a.css", **query):
    return app.render("link", file=file, **query)


def published(app):
    files = (app.root / "pub/static").rglob("*")
    return sorted(f"/{f.relative_to(app.root / 'pub')}" for f in files if f.is_file())


def deploy(app, *options, **env):
    done = forecourt(app.root, "static", "deploy", *options, env=env)
    assert done.returncode == 0, done.stderr
    return done


def test_a_file_is_published_and_sent_for_good_under_its_hash(views):
    app = views(FILES)
    url = link(app)
    assert re.fullmatch(rf"/static/v[0-9a-f]{{12}}/{STOCK}/acme/css/a\.css", url)
    reply = app.client.get(url)
    assert (reply.text, reply.content_type) == ("0123456789", "text/css; charset=utf-8")
    assert reply.headers["Cache-Control"] == "public, max-age=31536000, immutable"
    assert published(app) == [url]
    assert app.client.get(url, headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304
    part = app.client.get(url, headers={"Range": "bytes=2-4"})
    assert (part.status_code, part.text) == (206, "234")
    assert app.client.get(url, headers={"Range": "bytes=50-"}).status_code == 416
    assert (app.client.head(url).text, app.client.post(url).status_code) == ("", 405)


def test_files_fall_back_like_templates_and_a_locale_can_have_its_own(views):
    files = {
        "modules/acme/view/base/web/b.txt": "base",
        "@web/i18n/de/b.txt": "german",
        "~parent/web/acme/css/a.css": "parent",
        "~child/theme.toml": "parent = 'parent'",
        "~child/web/own ü.txt": "child",
        "app/web/site.txt": "project",
    }
    app = views(FILES | files, "child")
    names = ("acme::css/a.css", "acme::b.txt", "own ü.txt", "site.txt")
    assert [app.text(link(app, name)) for name in names] == ["parent", "base", "child", "project"]
    assert app.text(link(app, "acme::b.txt", locale="de_AT")) == "german"
    assert app.text(link(app, theme="")) == "0123456789"


def test_the_hash_follows_the_contents_alone(views):
    first, same = link(views(FILES)), link(views(FILES))
    app = views(FILES, mode="developer")
    assert first == same == link(app)
    (app.root / "modules/acme/view/frontend/web/css/a.css").write_text("edited")
    assert link(app) != first
    assert app.text(link(app)) == app.text(first) == "edited"


@pytest.mark.parametrize("mode", ["default", "production"])
def test_an_old_or_absent_hash_is_no_404_and_made_up_urls_cannot_fill_the_disk(views, mode):
    app = views(FILES, mode=mode)
    if mode == "production":
        deploy(app)
    app.client.get(link(app))
    before = sorted((app.root / "pub").rglob("*"))
    for number in range(30):
        for start in (f"v{number:012}/frontend/_base/en", f"frontend/_base/x{number}", STOCK):
            reply = app.client.get(f"/static/{start}/acme/css/a.css")
            assert (reply.text, reply.headers["Cache-Control"]) == ("0123456789", "no-cache")
        assert app.text(link(app, locale=f"en_{number:03}")) == "0123456789"
        for absent in (f"frontend/t{number}/en/acme/css/a.css", f"{STOCK}/acme/{number}/a.css"):
            assert app.client.get(f"/static/{absent}").status_code == 404
    assert sorted((app.root / "pub").rglob("*")) == before


@pytest.mark.parametrize("mode", ["default", "production"])
def test_no_url_and_no_symlink_leads_outside_web(views, mode):
    secrets = ("@layout/default.toml", "modules/acme/etc/config.toml", "@templates/a.html")
    secrets += ("@web/.env", "@web/.git/config", "@web-private/a.css", "pub/secret.txt")
    app = views(FILES | dict.fromkeys(secrets, "# SECRET"), mode=mode)
    web = app.root / "modules/acme/view/frontend/web"
    (web / "leak.css").symlink_to("../web-private/a.css")
    (web / "folder").symlink_to("../layout")
    (web / "loop").symlink_to("loop")
    (web / "inside.css").symlink_to("css/a.css")
    if mode == "production":
        deploy(app)
    start = link(app).removesuffix("css/a.css")
    targets = ["layout/default.toml", "../../etc/config.toml", "../" * 5 + "secret.txt"]
    paths = [
        start + (f"../{target}").replace("..", dots).replace("/", slash)
        for target in targets
        for dots in ("..", "%2e%2e", "%252e%252e", "%c0%ae%c0%ae", "%ef%bc%8e%ef%bc%8e")
        for slash in ("/", "%2f", "\\", "%5c", "//")
    ]
    own = ("leak.css", "folder/default.toml", ".env", ".git/config", "css", "", "loop", "a" * 999)
    paths += [start + name for name in (*own, "css/a.css%00", f"{app.root}/pub/secret.txt")]
    paths += ["/static", "/static/", "/static/.deployed.json", f"/static/v../{STOCK}/../secret.txt"]
    for path in paths:
        reply = app.client.get(path)
        assert (reply.status_code in (400, 404), "SECRET" in reply.text) == (True, False), path
    assert app.text(f"{start}inside.css") == "0123456789"
    assert not any(b"SECRET" in (app.root / f"pub{f}").read_bytes() for f in published(app))


@pytest.mark.parametrize("mode", ["default", "production"])
def test_a_file_that_becomes_a_symlink_to_the_outside_is_not_sent(views, mode):
    app = views(FILES | {"secret": "SECRET"}, mode=mode, static={"publish": "symlink"})
    if mode == "production":
        deploy(app, FORECOURT__STATIC__PUBLISH="symlink")
    assert app.text(link(app)) == "0123456789"
    assert (app.root / f"pub{link(app)}").is_symlink()
    source = app.root / "modules/acme/view/frontend/web/css/a.css"
    source.unlink()
    source.symlink_to(app.root / "secret")
    assert app.client.get(link(app)).status_code == 404


def test_production_sends_only_what_was_deployed(views):
    app = views(FILES | {"~t/theme.toml": ""}, mode="production")
    urls = [link(app), link(app, theme="t", locale="de")]
    assert [app.client.get(url).status_code for url in urls] == [404, 404]
    assert published(app) == []
    done = deploy(app)
    assert "100%" in done.stderr and "Published" in done.stdout
    assert set(urls) < set(published(app))
    assert [app.text(url) for url in urls] == ["0123456789"] * 2


def test_a_deploy_keeps_the_last_version_for_open_pages_until_it_is_pruned(views):
    app = views(FILES, mode="production")
    old = link(app)
    deploy(app)
    (app.root / "modules/acme/view/frontend/web/css/a.css").write_text("new")
    deploy(app)
    assert app.text(old) == "0123456789"
    deploy(app, "--prune")
    assert app.text(old) == "new"


def test_files_are_sent_when_pub_cannot_be_written(views, capfd):
    app = views(FILES | {"pub/static": "a file, where the folder should be"})
    assert [app.text(link(app)), app.text(link(app))] == ["0123456789"] * 2
    assert capfd.readouterr().err.count("sent, but not published") == 1
    failed = forecourt(app.root, "static", "deploy")
    assert (failed.returncode, "may write to" in failed.stderr) == (1, True)


def test_fonts_get_their_type_whatever_the_machines_table_says(views, monkeypatch):
    class Own(FontTypes):
        def of(self, name):
            return "font/own" if name.endswith(".own") else super().of(name)

    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".woff2", "text/plain")
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    names = ("a.woff2", "a.own", "a.js", "a.unknown")
    app = views(FILES | {f"app/web/{name}": "" for name in names})
    app.replace(FontTypes, Own)
    types = [app.client.get(link(app, name)).mimetype for name in names]
    assert types == ["font/woff2", "font/own", "text/javascript", "application/octet-stream"]


def test_workers_that_race_publish_whole_files(views):
    big = {f"app/web/{number}.bin": bytes([number]) * 2_000_000 for number in range(4)}
    app = views(FILES | big | {"pub/static.py": INDEX.replace("Http", "StaticResource")})
    urls = [link(app, f"{number}.bin") for number in range(4)]
    options = ("--workers", "2", "--threads", "4", "--preload")
    with gunicorn(app.root, *options, target="pub.static:application") as server:

        def fetch(number):
            body = server.request(urls[number]).body
            on_disk = (app.root / f"pub{urls[number]}").read_bytes()
            return body == on_disk == big[f"app/web/{number}.bin"]

        with ThreadPoolExecutor(8) as pool:
            assert all(pool.map(fetch, sorted([0, 1, 2, 3] * 8)))
    assert published(app) == urls


def test_a_file_edited_under_a_running_worker_is_not_cached_or_published_by_the_old_hash(views):
    app = views(FILES)
    url = link(app)
    (app.root / "modules/acme/view/frontend/web/css/a.css").write_text("edited")
    reply = app.client.get(url, headers={"If-None-Match": f'"{url.split("/")[2][1:]}"'})
    assert (reply.text, reply.headers["Cache-Control"]) == ("edited", "no-cache")
    assert published(app) == []


def test_a_percent_sign_in_a_name_is_no_escape(views):
    app = views(FILES | {"app/web/a%20b.txt": "found"})
    assert app.client.get(link(app, "a%20b.txt")).text == "found"


@pytest.mark.parametrize("folder", ["", "..", "app", "etc", "pub", "pub/static/own"])
def test_a_static_folder_with_private_or_published_files_stops_start_up(report, folder):
    assert "static.dir" in report(config={"static": {"dir": folder}})
