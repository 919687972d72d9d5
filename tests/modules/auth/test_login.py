from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import Engine, text
from werkzeug.exceptions import HTTPException, Unauthorized

from forecourt_auth import OPERATOR, AuthError
from forecourt_auth.passwords import Passwords
from forecourt_store import StoreUnavailable
from support.redis import redis_server

HOME, AWAY = "192.0.2.1", "192.0.2.2"


def status(site, name, password, address=HOME):
    try:
        site.login.check(name, password, address)
    except HTTPException as error:
        return error.code
    return 200


def stored_hash(site):
    with site.app.get(Engine).connect() as connection:
        return connection.scalar(text("SELECT password_hash FROM auth_user"))


def test_a_name_in_any_case_and_a_password_in_any_unicode_form_log_in(site):
    site.users.create("Ada", "cr\u00e8me fra\u00eeche", by=OPERATOR)
    user = site.login.check(" ADA ", "cre\u0300me frai\u0302che", None)
    assert user.name == "Ada"
    assert site.users.get(user.id).last_login_at == user.last_login_at is not None


def test_unknown_disabled_and_wrong_get_one_answer(site):
    site.add("ada")
    site.users.create("off", site.password, enabled=False, by=OPERATOR)
    answers = set()
    for name, password in [
        *((name, site.password) for name in ("off", "nobody", "", "a\0", "\ud800", "x" * 10**6)),
        *(("ada", password) for password in ("wrong", "", "\ud800\0", "x" * 10**6)),
    ]:
        with pytest.raises(Unauthorized) as raised:
            site.login.check(name, password, HOME)
        answers.add(raised.value.description)
    assert answers == {"The name or the password is wrong."}


def test_a_hash_is_argon2id_and_is_upgraded_at_login_without_ending_sessions(site):
    user, _ = site.add("ada")
    assert stored_hash(site).startswith("$argon2id$v=19$m=8,t=1,")
    cheaper = Passwords({f"auth.password.{k}": 9 for k in ("min_length", "passes", "memory_kib")})
    with site.app.get(Engine).begin() as connection:
        change = text("UPDATE auth_user SET password_hash = :old")
        connection.execute(change, {"old": cheaper.hash_new(site.password)})
    assert site.login.check("ada", site.password, HOME).stamp == user.stamp
    assert stored_hash(site).startswith("$argon2id$v=19$m=8,t=1,")


@pytest.mark.parametrize("name", ["ada", "nobody"])
def test_wrong_tries_count_though_each_transaction_is_rolled_back(site, name):
    site.add("ada")
    assert [status(site, name, "wrong") for _ in range(6)] == [401] * 5 + [429]
    assert status(site, name.upper(), site.password) == 429


def test_one_client_cannot_lock_a_user_out_elsewhere_nor_others_at_its_address(make_site):
    site = make_site(throttle={"per_name": 6, "per_address": 6})
    site.add("ada"), site.add("bob")
    assert [status(site, "ada", "wrong") for _ in range(12)] == [401] * 5 + [429] * 7
    assert status(site, "ada", site.password, AWAY) == status(site, "bob", site.password) == 200


def test_an_address_is_limited_across_names_and_its_own_logins_earn_it_nothing(make_site):
    site = make_site(throttle={"per_address": 3})
    site.add("mine")
    for number in range(3):
        assert status(site, "mine", site.password, "2001:db8::1") == 200
        assert status(site, f"user{number}", "wrong", f"2001:db8::{number}") == 401
    assert status(site, "another", "wrong", "2001:db8::ffff") == 429
    assert status(site, "another", "wrong", "2001:db8:0:1::1") == 401


def test_a_name_is_limited_across_addresses_until_its_password_is_set(make_site):
    site = make_site(throttle={"per_name": 3})
    user, _ = site.add("ada")
    assert [status(site, "ada", "wrong", f"192.0.2.{n}") for n in range(4)] == [401] * 3 + [429]
    site.users.update(user.id, password="a fresh start", by=OPERATOR)
    assert status(site, "ada", "a fresh start") == 200


def test_tries_at_the_same_moment_get_no_more_than_the_limit(site):
    site.add("ada")
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: status(site, "ada", "wrong"), range(20)))
    assert sorted(answers) == [401] * 5 + [429] * 15


def test_nobody_logs_in_while_the_store_is_away(make_site):
    with redis_server() as server:
        site = make_site(store={"url": server.url, "timeout": 30.0})
        site.add("ada")
        server.stop()
        with pytest.raises(StoreUnavailable):
            site.login.check("ada", site.password, HOME)
        server.start()
        assert status(site, "ada", site.password) == 200


@pytest.mark.parametrize("change", ["password", "own password", "disable", "delete"])
def test_sessions_and_tokens_end_with_the_password_or_the_account(site, change):
    user, by = site.add("ada", "shop")
    _, secret = site.tokens.create("script", ["shop"], by=by)
    site.users.update(user.id, name="Ada L", enabled=True, by=OPERATOR)
    assert site.login.identity(user.id, user.stamp) and site.tokens.identity(secret)
    if change == "password":
        site.users.update(user.id, password="something else", by=OPERATOR)
    elif change == "own password":
        fresh = site.login.change_password(user.id, site.password, "something else", HOME)
        assert site.login.identity(user.id, fresh.stamp).name == "Ada L"
    elif change == "disable":
        site.users.update(user.id, enabled=False, by=OPERATOR)
        site.users.update(user.id, enabled=True, by=OPERATOR)
    else:
        site.users.delete(user.id, by=OPERATOR)
    assert site.login.identity(user.id, user.stamp) is None
    assert (site.tokens.identity(secret), site.tokens.all()) == (None, [])


def test_changing_ones_password_needs_the_current_one_and_is_throttled(site):
    user, _ = site.add("ada")
    for _ in range(5):
        with pytest.raises(AuthError, match="not your current password"):
            site.login.change_password(user.id, "wrong", "something else", HOME)
    assert status(site, "ada", site.password) == 429
    assert status(site, "ada", site.password, AWAY) == 200


def test_a_login_that_races_a_password_change_does_not_bring_the_old_one_back(site, monkeypatch):
    user, _ = site.add("ada")
    matches = Passwords.matches

    def slowly(self, stored, password):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(site.users.update, user.id, password="changed now", by=OPERATOR).result()
        return matches(self, stored, password)

    with monkeypatch.context() as patch:
        patch.setattr(Passwords, "matches", slowly)
        assert status(site, "ada", site.password) == 401
    assert [status(site, "ada", p) for p in (site.password, "changed now")] == [401, 200]
