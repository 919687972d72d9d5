import re
import time
from urllib.parse import quote

from forecourt_auth import OPERATOR, Tokens
from support.admin import PASSWORD, SECRET, Visitor, add_user
from support.server import CHECKOUT, forecourt


def cookie(visitor):
    return visitor.client.get_cookie("forecourt_admin", path="/admin")


def test_login_returns_to_the_page_that_was_asked_for(office):
    ada = Visitor(office()).log_in("ada", at="/admin/auth/user?q=a+d&sort=-name")
    assert (ada.url, ada.rows) == ("/admin/auth/user?q=a+d&sort=-name", ["ada"])


def test_the_return_address_stays_on_this_site(office):
    app = office()
    for address in (
        "https://other.test/admin",
        "//other.test/admin",
        "/\\other.test",
        "/\t/other.test",
        "/admin/..//other.test",
        "/admin/%2e%2e//other.test",
        "/admin/..\\/other.test",
        "/admin/.\t.//other.test",
        "/administrator",
        "javascript:alert(1)",
    ):
        client, url = app.new_client(), f"/admin/login?next={quote(address, safe='')}"
        assert client.post(url, data={"username": "ada", "password": PASSWORD}).location == "/admin"
        assert client.get(url).location == "/admin"


def test_the_cookie_is_the_admins_own_and_is_new_at_each_login(office):
    ada = Visitor(office(), base_url="https://localhost").log_in("ada")
    first, token = cookie(ada), ada.token
    assert (first.http_only, first.secure, first.same_site) == (True, True, "Lax")
    ada.open("/admin/login", "POST", {"username": "ada", "password": PASSWORD})
    assert cookie(ada).value != first.value
    assert ada.open("/admin/logout", "POST", {"_token": token}).status == 403
    ada.client.set_cookie("forecourt_admin", first.value, path="/admin")
    assert ada.open("/admin").heading == "Log in"


def test_logging_out_ends_the_session_on_the_server(office):
    ada = Visitor(office()).log_in("ada")
    held = cookie(ada).value
    assert ada.press("Log out").heading == "Log in"
    ada.client.set_cookie("forecourt_admin", held, path="/admin")
    assert ada.open("/admin").heading == "Log in"


def test_an_idle_login_times_out(office):
    app = office(config={"session": {"areas": {"admin": {"idle_timeout": 2}}}})
    client = app.client
    assert client.post("/admin/login", data={"username": "ada", "password": PASSWORD}).location
    assert client.get("/admin/system/account/token").json["token"]
    time.sleep(2.1)
    assert client.get("/admin/system/account/token").json == {"token": None}


def test_wrong_passwords_are_throttled_and_logged_without_what_was_typed(office):
    app = office()
    ada, guesser = Visitor(app).log_in("ada"), Visitor(app)
    assert "is wrong" in guesser.log_in("typed-into-the-wrong-field").response.text
    assert [guesser.log_in("ada", "a guess").status for _ in range(6)] == [200] * 5 + [429]
    assert int(guesser.response.headers["Retry-After"]) > 0
    assert (guesser.value("username"), guesser.value("password")) == ("ada", "")
    assert guesser.log_in("ada").status == 429
    log = ada.follow("Audit log").response.text
    assert log.count("A login failed.") == 5
    assert "unknown name" in log and "wrong-field" not in log and "a guess" not in log


def test_disabling_a_user_ends_their_sessions_for_good(office):
    app = office()
    id = add_user(app, "bob")
    ada, here, there = (Visitor(app).log_in(name) for name in ("ada", "bob", "bob"))
    assert ada.follow("Users").press("Disable", ids=str(id)).notice == "Disabled the user bob."
    assert here.open("/admin").heading == "Log in"
    assert "is wrong" in here.log_in("bob").response.text
    ada.follow("bob").press("Save", enabled="y")
    assert there.open("/admin").heading == "Log in"
    assert there.log_in("bob").heading == "Hello, bob"


def test_setting_a_users_password_ends_their_sessions(office):
    app = office()
    add_user(app, "bob")
    ada, bob = Visitor(app).log_in("ada"), Visitor(app).log_in("bob")
    ada.follow("Users").follow("bob").press("Save")
    assert bob.open("/admin").heading == "Hello, bob"
    ada.follow("bob").press("Save", password="another password")
    assert bob.open("/admin").heading == "Log in"
    assert bob.log_in("bob", "another password").heading == "Hello, bob"
    log = ada.follow("Audit log").response.text
    assert "Password: changed" in log and "another password" not in log


def test_changing_ones_own_password_ends_every_other_session(office):
    app = office()
    here, there = Visitor(app).log_in("ada"), Visitor(app).log_in("ada")
    new = {"password": "another password", "again": "another password"}
    here.open("/admin/system/account/password").press("Change password", new, current="a guess")
    assert list(here.errors) == ["current"]
    assert list(here.press("Change password", new, current=PASSWORD, again="x").errors) == ["again"]
    assert here.press("Change password", new, current=PASSWORD).notice == "Changed the password."
    assert here.heading == "Hello, ada"
    assert there.open("/admin").heading == "Log in"


def test_an_api_token_does_not_open_the_admin(office):
    app = office(modules=["forecourt_rest"])
    objects = app.bootstrap.object_manager()
    with objects.scope():
        secret = objects.get(Tokens).create("all", ["*"], by=OPERATOR)[1]
    assert (
        app.client.get("/admin", headers={"Authorization": f"Bearer {secret}"}).status_code == 302
    )


def test_the_demos_user_is_made_once_with_a_random_password(forecourt_app):
    app = forecourt_app(CHECKOUT).install()
    env = {"FORECOURT__PATHS__VAR": str(app.bootstrap.project.var)}
    env["FORECOURT__SECURITY__SECRET"] = SECRET
    first, second = (forecourt(CHECKOUT, "demo", "user", env=env).stdout for _ in range(2))
    password = re.search(r"with the password (\S{16}) ", first)[1]
    assert "forecourt user password admin" in second and password not in second
    assert "Inspector" in Visitor(app).log_in("admin", password).menu
