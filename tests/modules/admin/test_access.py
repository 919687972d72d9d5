import re

from forecourt import Routes
from support.admin import PASSWORD, Visitor, add_user

ANONYMOUS = {"/admin/login", "/admin/system/account/token"}
# These show a form on GET. Every other action that takes POST takes nothing else.
FORMS = {"LogIn", "Password", "Edit", "Create", "Upload"}
AUDIT = "/admin/system/audit"


def every_route(app):
    routes = app.get(Routes, "admin")
    assert len(routes.standard) > 40
    return routes.named + routes.standard


def test_every_action_refuses_a_visitor_who_is_not_logged_in(demo):
    routes = every_route(demo)
    assert {route.path for route in routes if route.access == "anonymous"} == ANONYMOUS
    for route in routes:
        for method in route.methods if route.path not in ANONYMOUS else ():
            response = demo.client.open(route.path, method=method)
            assert response.status_code == 302, (method, route.path)
            assert response.location.partition("?")[0] == "/admin/login"


def test_every_change_is_refused_by_get_without_a_token_and_from_another_origin(demo, ada):
    token, others = ada.token, Visitor(demo).log_in("ada").token
    before = ada.open(AUDIT).texts("//tbody/tr")
    fields = {"ids": "1", "id": "1", "sku": "A1", "path": "catalog/a1.webp", "name": "Changed"}
    changing = [r for r in every_route(demo) if r.methods - {"GET", "HEAD"}]
    assert len(changing) > 20
    for route in (route for route in changing if route.path not in ANONYMOUS):
        is_form = route.action.__name__ in FORMS or route.path == "/admin/settings/index/index"
        by_get = ada.client.get(route.path, query_string=fields | {"_token": token})
        assert by_get.status_code == (200 if is_form else 405), route.path
        for sent in ({}, {"_token": ""}, {"_token": others}):
            response = ada.client.post(
                route.path, data=fields | sent, query_string={"_token": token}
            )
            assert (response.status_code, "token is missing" in response.text) == (403, True)
        foreign = {"Origin": "https://other.test"}
        response = ada.client.post(route.path, data=fields | {"_token": token}, headers=foreign)
        assert response.status_code == 403, route.path
    assert ada.open(AUDIT).texts("//tbody/tr") == before


def test_a_user_with_no_role_reaches_only_their_own_account(demo):
    add_user(demo, "bob")
    bob = Visitor(demo).log_in("bob")
    assert bob.menu == ["Home"]
    own = {route.path for route in every_route(demo) if route.access == "authenticated"}
    assert own == {"/admin/", "/admin/logout", "/admin/system/account/password"}
    for route in every_route(demo):
        for method in route.methods if route.path not in own | ANONYMOUS else ():
            response = bob.client.open(route.path, method=method, data={"_token": bob.token})
            assert response.status_code == 403, (method, route.path)


def test_nobody_can_grant_access_that_they_lack(office):
    app = office()
    add_user(app, "bob", "admin.users", "admin.roles", "admin.tokens")
    bob = Visitor(app).log_in("bob")
    bob.follow("Roles").follow("bob")
    assert bob.page.xpath("//input[@name='resources']/@value") == [
        "admin.roles",
        "admin.tokens",
        "admin.users",
    ]
    assert "resources" in bob.press("Save", resources=["admin.roles", "admin.audit"]).errors
    bob.follow("API tokens").follow("New token").press("Create token", name="x", resources="*")
    assert "resources" in bob.errors
    assert "roles" in bob.follow("Users").follow("bob").press("Save", roles=["ada"]).errors
    bob.follow("Users").follow("ada").press("Save", password="now it is mine")
    assert "You cannot change the user ada" in bob.notice
    assert "You cannot" in bob.follow("Roles").follow("ada").press("Save", name="x").notice
    assert bob.open(AUDIT).status == 403
    assert Visitor(app).log_in("ada").heading == "Hello, ada"


def test_the_last_administrator_cannot_be_removed(office):
    app = office()
    bob = add_user(app, "bob")
    ada, told = Visitor(app).log_in("ada"), "That would leave no administrator"
    for button in ("Delete", "Disable"):
        ada.follow("Users").press(button, ids=[str(bob), "1"])
        assert told in ada.notice and "Nothing was changed" in ada.notice
        assert ada.texts("//td[@data-label='Status']") == ["enabled", "enabled"]
    assert told in ada.follow("ada").press("Save", enabled=None).errors["enabled"]
    assert told in ada.press("Save", enabled="y", roles=None).errors["roles"]
    assert (
        told in ada.follow("Roles").follow("ada").press("Save", resources=None).errors["resources"]
    )
    assert "in use" in ada.follow("Roles").press("Delete", ids="1").notice


def test_a_role_and_a_user_made_in_the_admin_work(office):
    app = office()
    ada = Visitor(app).log_in("ada")
    ada.follow("Roles").follow("New role").press("Save", name="Readers", resources="admin.audit")
    ada.follow("Users").follow("New user").press("Save", name="cy", password="x", roles="Readers")
    assert list(ada.errors) == ["password"]
    assert ada.press("Save", password=PASSWORD).rows == ["ada", "cy"]
    assert Visitor(app).log_in("cy").menu == ["Home", "Audit log"]
    assert ada.press("Delete", ids="2").rows == ["ada"]
    assert ada.follow("Roles").press("Delete", ids="2").rows == ["ada"]


def test_a_token_is_shown_once_and_works_until_it_is_revoked(demo, ada):
    ada.follow("API tokens").follow("New token")
    ada.press("Create token", name="feed", resources="demo_catalog.products")
    secret = re.search(r"fct_[\w-]+", ada.response.text)[0]
    headers = {"Authorization": f"Bearer {secret}"}
    assert demo.client.delete("/rest/V1/products/A1", headers=headers).status_code == 204
    assert (
        secret not in ada.follow("Audit log").response.text + ada.follow("API tokens").response.text
    )
    assert ada.press("Revoke", ids="1").notice == "Revoked the token feed."
    assert demo.client.delete("/rest/V1/products/A2", headers=headers).status_code == 401
