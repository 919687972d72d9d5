import re

from forecourt import Maintenance

FAILS = "{{ head.link('canonical', '/half') }}{{ 1 / 0 }}"
HEADER = {"@layout/default.toml": "blocks.menu = { parent = 'header', template = 'acme::menu' }"}


def test_a_404_has_the_sites_header_and_language(views):
    reply = views(HEADER | {"@templates/menu.html": "MENU"}).client.get("/absent?locale=de")
    assert reply.status_code == 404
    assert "MENU" in reply.text and "<h1>Nicht gefunden</h1>" in reply.text


def test_a_404_stays_a_designed_404_when_a_block_fails(views):
    app = views(HEADER | {"@templates/menu.html": FAILS})
    reply = app.client.get("/absent")
    assert (reply.status_code, "error-page" in reply.text) == (404, True)
    assert "ZeroDivisionError" in (app.root / "var/log/exception.log").read_text()


def test_a_500_renders_no_block_and_nothing_of_the_failed_page(views):
    app = views(HEADER | {"@templates/menu.html": FAILS})
    reply = app.client.get("/page")
    assert (reply.status_code, "error-page" in reply.text) == (500, True)
    assert "/half" not in reply.text and "ZeroDivisionError" not in reply.text
    (report_id,) = re.findall(r"Report (\w+)", (app.root / "var/log/exception.log").read_text())
    assert report_id in reply.text


def test_the_503_page_can_load_its_style_sheet_during_maintenance(views):
    app = views(HEADER | {"@templates/menu.html": FAILS})
    app.get(Maintenance).turn_on(())
    reply = app.client.get("/page")
    assert (reply.status_code, "error-page" in reply.text) == (503, True)
    assert app.client.get(re.search(r'"(/static/\S+\.css)"', reply.text)[1]).status_code == 200


def test_a_theme_restyles_one_status_and_a_broken_one_leaves_a_plain_page(views):
    own = "{% extends 'forecourt::errors/error' %}{% block heading %}Lost?{% endblock %}"
    errors = "~t/templates/forecourt/errors"
    app = views({f"{errors}/404.html": own, f"{errors}/405.html": FAILS}, "t")
    assert "<h1>Lost?</h1>" in app.text("/absent")
    assert "<h1>405 Method Not Allowed</h1>" in app.client.post("/page").text
