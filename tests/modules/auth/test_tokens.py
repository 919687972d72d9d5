from datetime import timedelta

import pytest
from sqlalchemy import Engine, text

from forecourt_auth import OPERATOR, AuthError


def test_a_token_is_stored_only_as_a_hash_and_revoked_at_once(site):
    token, secret = site.tokens.create("ci", ["shop"], by=OPERATOR)
    with site.app.get(Engine).connect() as connection:
        assert secret[4:] not in str(connection.execute(text("SELECT * FROM auth_token")).one())
    caller = site.tokens.identity(secret)
    assert (caller.name, caller.resources, caller.claims) == (
        "ci",
        {"shop"},
        {"token_id": token.id},
    )
    for near in (secret[:-1], secret + "\n", secret.swapcase(), "", "\ud800"):
        assert site.tokens.identity(near) is None
    site.tokens.revoke(token.id, by=OPERATOR)
    assert site.tokens.identity(secret) is None


def test_a_token_expires(site):
    _, lasting = site.tokens.create("a", [], timedelta(hours=1), by=OPERATOR)
    _, brief = site.tokens.create("b", [], timedelta(microseconds=1), by=OPERATOR)
    assert site.tokens.identity(lasting).name == "a"
    assert site.tokens.identity(brief) is None
    for lifetime in (timedelta(0), timedelta.max):
        with pytest.raises(AuthError, match="lifetime"):
            site.tokens.create("c", [], lifetime, by=OPERATOR)


def test_a_users_token_never_has_more_than_the_user_has_now(site):
    user, by = site.add("ada", "shop", "cms", "media")
    _, secret = site.tokens.create("script", ["shop", "cms.pages", "media"], by=by)
    role = site.roles.named("ada")
    site.roles.update(role.id, resources=["shop.orders", "cms", "cron"], by=OPERATOR)
    caller = site.tokens.identity(secret)
    assert caller.resources == {"shop.orders", "cms.pages"}
    assert (caller.name, caller.claims["user_id"]) == ("ada", user.id)


def test_a_token_issued_while_the_password_changed_is_dead(site):
    user, _ = site.add("ada")
    site.users.update(user.id, password="something else", by=OPERATOR)
    assert site.tokens.identity(site.tokens.issue(user, timedelta(hours=1))[1]) is None


def test_issuing_clears_away_the_users_expired_tokens(site):
    user, _ = site.add("ada")
    site.tokens.issue(user, timedelta(microseconds=1))
    kept = [site.tokens.issue(user, timedelta(hours=1))[0] for _ in range(2)]
    assert site.tokens.all() == kept
