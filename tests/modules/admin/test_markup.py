"""Markup that is typed into a field comes back as text."""

from urllib.parse import quote

from forecourt import Routes
from support.admin import PASSWORD, Visitor

MARKUP = "\"'></textarea></title><x-typed a=1>{{7*191}}"
TEXT_FIELDS = "//form[@method='post']//*[self::textarea or self::input[@type='text']]/@name"


def check(visitor):
    assert visitor.status < 500, visitor.url
    assert not visitor.page.xpath("//x-typed | //*[@a]"), visitor.url
    assert "1337" not in visitor.page.text_content(), visitor.url
    return visitor


def shows(visitor):
    values = visitor.page.xpath("//input/@value")
    return MARKUP in check(visitor).page.text_content() or MARKUP in values


def test_markup_in_stored_records_is_text_in_every_list_form_message_and_log(demo, ada):
    user = {"name": MARKUP, "password": PASSWORD, "roles": MARKUP}
    for path, button, values in [
        ("auth/role/edit", "Save", {"name": MARKUP, "resources": "*"}),
        ("auth/user/edit", "Save", user),
        ("auth/token/create", "Create token", {"name": MARKUP}),
        ("catalog/product/edit?sku=A1", "Save", {"name": MARKUP, "description": MARKUP}),
        ("cms/redirect/edit", "Save", {"path": "/x", "target": f"/y?{MARKUP}"}),
        ("site/index/edit?code=main", "Save", {"name": MARKUP, "error_page": MARKUP}),
        ("settings?site=main", "Save", {"sale.banner": MARKUP}),
        ("cms/page/edit?id=1", "Publish", dict.fromkeys(("title", "body", "description"), MARKUP)),
    ]:
        assert shows(ada.open(f"/admin/{path}").press(button, values)), path
        assert ada.errors == {}, path
    typist = Visitor(demo).log_in(MARKUP)
    assert shows(typist.open("/admin/cms/page/edit?id=1").press("Preview", body="Other"))
    assert shows(ada.press("Save draft", body=MARKUP * 2))
    assert "while you were editing" in ada.notice

    for path in [
        *("", "auth/role", "auth/role/edit?id=2", "auth/user", "auth/user/edit?id=2", "auth/token"),
        *("catalog/product", "catalog/product/edit?sku=A1", "cms/redirect", "cms/redirect/edit"),
        *("site", "site/index/edit?code=main", "settings?site=main", "system/audit", "cms/page"),
        *("cms/page/edit?id=1", "cms/page/history?id=1", "cms/page/changes?id=1&number=2"),
    ]:
        assert shows(ada.open(f"/admin/{path}")), path


def test_markup_that_is_refused_or_searched_for_is_text_on_every_screen(demo, ada):
    routes = demo.get(Routes, "admin")
    names = ("q", "sort", "page", "url", "name", "site", "code", "next", MARKUP)
    query = "&".join(f"{quote(name)}={quote(MARKUP)}" for name in names)
    token, forms = ada.token, 0
    for route in routes.standard:
        if route.action.__name__ == "Token":
            continue
        if "GET" not in route.methods:
            check(ada.open(route.path, "POST", {"_token": token, "ids": MARKUP, "_back": "/admin"}))
            continue
        check(ada.open(f"{route.path}?{query}&sku={quote(MARKUP)}&path={quote(MARKUP)}"))
        if fields := ada.open(route.path).page.xpath(TEXT_FIELDS):
            check(ada.open(route.path, "POST", {"_token": token} | dict.fromkeys(fields, MARKUP)))
            forms += 1
    assert forms >= 9
    assert shows(Visitor(demo).log_in(MARKUP, "a guess"))
