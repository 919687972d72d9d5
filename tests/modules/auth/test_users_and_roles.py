import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from werkzeug.exceptions import Forbidden, NotFound, Unauthorized

from forecourt_auth import OPERATOR, AuthError, Roles, Users
from forecourt_db import Migrations


def test_models_and_migrations_agree(site):
    assert site.app.get(Migrations).differences() == []


def test_a_user_has_the_resources_of_all_its_roles_as_they_are_now(site):
    role = site.roles.create("Sales", ["shop.orders", "anonymous"], by=OPERATOR)
    site.roles.create("editors", ["cms"], by=OPERATOR)
    user = site.users.create(" Zoë ", site.password, ["sales", "Sales", "Editors"], by=OPERATOR)
    assert (user.name, user.roles) == ("Zoë", ("editors", "Sales"))
    caller = site.login.identity(user.id, user.stamp)
    assert [caller.allows(r) for r in ("cms.pages", "shop.orders", "shop", "cmsx")] == [1, 1, 0, 0]
    site.roles.update(role.id, resources=["shop.stock"], by=OPERATOR)
    assert site.login.identity(user.id, user.stamp).resources == {"cms", "shop.stock"}
    assert [(r.name, r.users) for r in site.roles.all()] == [("editors", 1), ("Sales", 1)]


def test_bad_input_names_its_field(site):
    site.add("Zoë")
    good = site.password
    for name, password, roles, field, message in [
        ("ZOE\u0308", good, [], "name", "There is a user Zoë already"),
        (" ", good, [], "name", "1 to 100"),
        ("x" * 101, good, [], "name", "1 to 100"),
        ("a\0b", good, [], "name", "printable"),
        ("a\nb", good, [], "name", "printable"),
        ("\ud800", good, [], "name", "printable"),
        ("bob", "short", [], "password", "8 to 1024"),
        ("bob", "x" * 1025, [], "password", "8 to 1024"),
        ("bob", good, ["nope"], "roles", "Use one of: Zoë"),
    ]:
        with pytest.raises(AuthError, match=message) as raised:
            site.users.create(name, password, roles, by=OPERATOR)
        assert raised.value.field == field
    for resource in ("", "a.", ".a", "a.*", "a b", "a,b", "a\0"):
        with pytest.raises(AuthError, match="is not a resource"):
            site.roles.create("r", [resource], by=OPERATOR)
    with pytest.raises(TypeError, match="Give a list"):
        site.roles.create("r", "shop", by=OPERATOR)
    for missing in (0, 99, 10**30):
        with pytest.raises(NotFound):
            site.users.get(missing)


def test_nobody_can_grant_access_that_they_lack(site):
    me, by = site.add("manager", "shop.orders")
    site.add("wider", "shop")
    own = site.roles.named("manager")
    for attempt in (
        lambda: site.roles.create("r", ["shop"], by=by),
        lambda: site.roles.create("r", ["*"], by=by),
        lambda: site.roles.update(own.id, resources=["shop.orders", "cms"], by=by),
        lambda: site.users.create("friend", site.password, ["wider"], by=by),
        lambda: site.users.update(me.id, roles=["wider"], by=by),
        lambda: site.tokens.create("t", ["shop.ordersx"], by=by),
    ):
        with pytest.raises(Forbidden, match="which you do not have"):
            attempt()
    site.roles.create("refunds", ["shop.orders.refund"], by=by)
    assert site.users.create("friend", site.password, ["refunds"], by=by).roles == ("refunds",)


def test_nobody_can_take_over_or_weaken_a_stronger_user(site):
    _, by = site.add("manager", "shop")
    boss, _ = site.add("boss", "cms")
    site.users.update(boss.id, roles=["boss", "manager"], enabled=False, by=OPERATOR)
    token, _ = site.tokens.create("deploy", ["cms"], by=OPERATOR)
    for attempt in (
        lambda: site.users.update(boss.id, password="now it is mine", by=by),
        lambda: site.users.update(boss.id, enabled=True, by=by),
        lambda: site.users.update(boss.id, roles=[], by=by),
        lambda: site.users.delete(boss.id, by=by),
        lambda: site.roles.update(site.roles.named("boss").id, resources=[], by=by),
        lambda: site.roles.update(site.roles.named("manager").id, resources=[], by=by),
        lambda: site.roles.delete(site.roles.named("boss").id, by=by),
        lambda: site.tokens.revoke(token.id, by=by),
    ):
        with pytest.raises(Forbidden):
            attempt()


def test_an_unknown_caller_changes_nothing(site):
    user, _ = site.add("plain")
    for attempt in (
        lambda: site.users.create("new", site.password, by=None),
        lambda: site.users.update(user.id, password="now it is mine", by=None),
        lambda: site.roles.create("new", [], by=None),
        lambda: site.tokens.create("new", [], by=None),
    ):
        with pytest.raises(Unauthorized):
            attempt()


def test_the_last_administrator_stays_and_a_refused_change_leaves_no_trace(site):
    root, _ = site.add("root", "*")
    spare, _ = site.add("spare", "*")
    site.users.update(spare.id, enabled=False, by=OPERATOR)
    role = site.roles.named("root")
    with site.objects.scope():  # as a form does: the errors are caught, and the scope commits
        users, roles = site.objects.get(Users), site.objects.get(Roles)
        for attempt in (
            lambda: users.delete(root.id, by=OPERATOR),
            lambda: users.update(root.id, name="x", enabled=False, by=OPERATOR),
            lambda: users.update(root.id, password="another one", roles=[], by=OPERATOR),
            lambda: roles.update(role.id, name="x", resources=["cms"], by=OPERATOR),
        ):
            with pytest.raises(AuthError, match="would leave no administrator"):
                attempt()
        with pytest.raises(AuthError, match="First take it from: root"):
            roles.delete(role.id, by=OPERATOR)
    assert (site.users.get(root.id), site.roles.get(role.id)) == (root, role)
    site.users.update(root.id, roles=["spare"], by=OPERATOR)
    site.roles.delete(role.id, by=OPERATOR)
    site.users.update(spare.id, enabled=True, by=OPERATOR)
    site.users.delete(root.id, by=OPERATOR)
    assert [user.name for user in site.users.all()] == ["spare"]


def test_two_administrators_who_disable_each_other_at_once_leave_one(site):
    pair = [site.add(name, "*")[0] for name in ("a", "b")]
    both_have_read = threading.Barrier(2, timeout=30)

    def disable(user):
        with site.objects.scope():
            users = site.objects.get(Users)
            users.all()
            both_have_read.wait()
            users.update(user.id, enabled=False, by=OPERATOR)

    with ThreadPoolExecutor(2) as pool:
        errors = [job.exception() for job in [pool.submit(disable, user) for user in pair]]
    assert {type(error) for error in errors} == {AuthError, type(None)}
    assert sorted(user.enabled for user in site.users.all()) == [False, True]


def test_a_deleted_users_id_is_not_given_out_again(site):
    gone, _ = site.add("gone")
    site.users.delete(gone.id, by=OPERATOR)
    assert site.add("next")[0].id > gone.id


def test_wrong_settings_stop_start_up(report):
    auth = {"throttle": {"per_name": 0}, "resources": {"acme": {"refunds": True}}}
    text = report(modules=["forecourt_auth"], config={"auth": auth})
    assert "`auth.throttle.per_name` cannot be 0" in text
    assert '"acme_shop.refunds" = true' in text
