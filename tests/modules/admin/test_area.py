import subprocess
import sys

import pytest

from forecourt import Maintenance
from support.admin import Visitor

PING = {
    "modules/acme/etc/module.toml": "",
    "modules/acme/etc/admin/routes.toml": 'front_name = "acme"',
    "modules/acme/controllers/admin/index.py": """
        from forecourt import Action, Page, Raw

        class Index(Action):
            methods = ("GET", "POST")
            access = "anonymous"

            def execute(self):
                return Raw("pong")

        class Own(Action):
            access = "acme.own"

            def execute(self):
                return Page(title="Own")

        class Broken(Action):
            access = "authenticated"

            def execute(self):
                raise RuntimeError("a private detail")
    """,
}


def test_an_anonymous_action_needs_no_login_token_or_session(office):
    client = office(PING).client
    for response in (client.get("/admin/acme"), client.post("/admin/acme")):
        assert (response.status_code, response.text) == (200, "pong")
        assert "Set-Cookie" not in response.headers
    assert client.post("/admin/acme", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


def test_a_plain_page_gets_the_shell(office):
    ada = Visitor(office(PING)).log_in("ada").open("/admin/acme/index/own")
    assert ada.texts("//title") == ["Own"]
    assert "Audit log" in ada.menu


def test_an_action_that_declares_no_access_stops_start_up(report):
    file = "modules/acme/controllers/admin/index.py"
    files = PING | {file: PING[file].replace('access = "acme.own"', "")}
    assert "does not declare `access`" in report(files=files, modules=["forecourt_admin"])


def test_every_answer_is_uncached_and_forbids_inline_script(office):
    app = office(PING)
    ada = Visitor(app).log_in("ada")
    paths = ["/admin", "/admin/login", "/admin/nothing", "/admin/acme/index/broken"]
    answers = [client.get(path) for client in (app.client, ada.client) for path in paths]
    assert [each.status_code for each in answers] == [302, 200, 404, 302, 200, 303, 404, 500]
    for answer in answers:
        policy = answer.headers["Content-Security-Policy"]
        assert answer.headers["Cache-Control"] == "no-store"
        assert "default-src 'self'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
    assert "error-page" in answers[2].text and "error-page" in answers[-1].text
    assert "Report id" in answers[-1].text and "a private detail" not in answers[-1].text


def test_maintenance_shows_its_page_in_the_admin(office):
    app = office()
    app.get(Maintenance).turn_on()
    response = app.client.get("/admin")
    assert (response.status_code, response.mimetype) == (503, "text/html")


def test_the_front_name_comes_from_configuration(office):
    app = office(config={"admin": {"front_name": "desk"}})
    assert app.client.get("/admin").status_code == 404
    ada = Visitor(app).log_in("ada", at="/desk").follow("Users")
    assert (ada.url, ada.rows) == ("/desk/auth/user", ["ada"])


def test_links_and_the_return_address_keep_the_mount_prefix(office):
    ada = Visitor(office(), base_url="http://localhost/shop").log_in(
        "ada", at="/shop/admin/auth/role"
    )
    assert ada.url == "/shop/admin/auth/role"
    assert ada.follow("ada").press("Save").url == "/shop/admin/auth/role"


def test_with_a_host_set_admin_answers_there_on_any_port_and_nowhere_else(office):
    http = {"trusted_proxies": ["10.0.0.1"]}
    app = office(config={"admin": {"host": "Desk.shop.test"}, "http": http})

    def get(host, path="/admin/login", peer="192.0.2.1", **headers):
        environ = {"REMOTE_ADDR": peer, "HTTP_HOST": host, **headers}
        return app.client.get(path, environ_overrides=environ)

    for host in ("desk.shop.test", "desk.shop.test:8443", "DESK.shop.test.", "desk.shop.test:80"):
        assert get(host).status_code == 200
    assert get("node", peer="10.0.0.1", HTTP_X_FORWARDED_HOST="desk.shop.test").status_code == 200
    plain = get("shop.test", "/nothing")
    for elsewhere in (
        get("shop.test"),
        get("shop.test", "/admin"),
        get("desk.shop.test.other.test"),
        get("my-desk.shop.test"),
        get("shop.test", HTTP_X_FORWARDED_HOST="desk.shop.test"),
        get("desk.shop.test", peer="10.0.0.1", HTTP_X_FORWARDED_HOST="shop.test"),
    ):
        assert (elsewhere.status_code, elsewhere.text) == (404, plain.text)
        assert set(elsewhere.headers.keys()) == set(plain.headers.keys())


@pytest.mark.parametrize(
    ("key", "value"), [("host", "https://desk.test/"), ("page_size", 0), ("audit_days", -1)]
)
def test_a_wrong_setting_is_named_at_start_up(report, key, value):
    assert f"`admin.{key}` " in report(modules=["forecourt_admin"], config={"admin": {key: value}})


def test_a_menu_item_must_name_an_action(report):
    files = PING | {"modules/acme/etc/admin/menu.toml": 'items.x = { class = "forecourt:Url" }'}
    text = report(files=files, modules=["forecourt_admin"])
    assert "`x` does not name an action" in text and "menu.toml" in text


def test_the_menu_has_the_screens_of_enabled_modules_and_follows_the_merge_rule(office):
    own = """
        [items]
        tokens = { disabled = true }
        roles = { label = "Groups", before = "users" }
    """
    ada = Visitor(office({"etc/admin/menu.toml": own}, modules=["forecourt_media"])).log_in("ada")
    assert ada.menu == ["Home", "Media", "Groups", "Users", "Audit log", "Inspector"]


def test_without_the_admin_no_module_imports_its_screens(tmp_path):
    names = ["cms", "settings", "auth", "cron", "indexer", "media", "page_cache"]
    code = f"""
import sys, forecourt
modules = dict.fromkeys({[f"forecourt_{name}" for name in names]}, True)
config = {{"modules": modules, "security": {{"secret": "x" * 50}}}}
forecourt.Bootstrap.create(".", config).create_application(forecourt.Http)
screens = [name for name in sys.modules if "admin" in name or "wtforms" in name]
print(screens, "forecourt_cms" in sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "[] True\n", done.stderr
