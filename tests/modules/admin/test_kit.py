"""The list and the form, through the module that the manual shows."""

from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from sqlalchemy import update
from sqlalchemy.orm import Session

from forecourt_admin import Column
from forecourt_admin.models import AuditEntry
from forecourt_db import Migrations
from support.admin import Visitor, add_user, manual_example

STORAGE = {
    "modules/acme_shop/etc/module.toml": 'depends = ["forecourt_db"]',
    "modules/acme_shop/models.py": """
        from sqlalchemy import String
        from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
        from forecourt_db import new_registry

        class Base(DeclarativeBase):
            registry = new_registry()

        class Brand(Base):
            __tablename__ = "brand"
            id: Mapped[int] = mapped_column(primary_key=True)
            name: Mapped[str] = mapped_column(String(80))
            founded: Mapped[int | None]
    """,
    "modules/acme_shop/migrations/0001_brands.py": """
        from alembic import op
        from acme_shop.models import Brand

        revision = "0001"
        down_revision = None

        def upgrade():
            Brand.__table__.create(op.get_bind())
            names = ["bolt", "Éclair", "Anvil", "100% Wool", "Cedar Bolt"]
            years = [1990, 1990, None, 1990, 1950]
            rows = [{"name": name, "founded": year} for name, year in zip(names, years)]
            op.bulk_insert(Brand.__table__, rows)
    """,
    "modules/acme_shop/controllers/admin/more.py": """
        from dataclasses import dataclass
        from sqlalchemy import select
        from sqlalchemy.orm import Session
        from werkzeug.exceptions import Conflict
        from acme_shop.controllers.admin import brand
        from acme_shop.models import Brand
        from forecourt import Action, Raw, Request
        from forecourt_admin import Button, Column, FormPage, ListPage

        @dataclass
        class _More(Action):
            access = "acme_shop.more"
            methods = ("GET", "POST")
            session: Session

        class Plain(_More):
            def execute(self):
                rows = self.session.scalars(select(Brand).order_by(Brand.id)).all()
                columns = [Column("name", search=True), Column("founded", choices=["1950", "1990"])]
                bulk = [Button("Delete", brand.Delete)]
                return ListPage("Plain", rows, columns, link=brand.Edit, bulk=bulk)

        class Labelled(_More):
            def execute(self):
                query = select(Brand.id, Brand.name.label("title"), Brand.founded)
                columns = [Column("title", search=True), Column("founded", choices=["1950"])]
                return ListPage("Labelled", query, columns, sort="title")

        class Halfway(_More):
            def execute(self, request: Request):
                form = brand.BrandForm(request)
                if form.accepted():
                    with form.catching("name"):
                        self.session.add(Brand(name=form.name.data))
                        self.session.flush()
                        raise Conflict("The supplier says no.")
                return FormPage("Halfway", form)

        class Silent(_More):
            def execute(self):
                return Raw("<p>done</p>")
    """,
}
BRANDS, PLAIN, LABELLED = "/admin/shop/brand", "/admin/shop/more/plain", "/admin/shop/more/labelled"


@pytest.fixture
def shop(office):
    return lambda **config: office(STORAGE | manual_example(), config)


@pytest.fixture
def ada(shop):
    return Visitor(shop()).log_in("ada").follow("Brands")


def test_a_list_searches_sorts_and_pages_alike_in_sql_and_in_memory(shop, db_url):
    app = shop(db={"url": db_url}, admin={"page_size": 2})
    assert app.get(Migrations).differences() == []
    ada = Visitor(app).log_in("ada")
    for path in (BRANDS, PLAIN):
        assert ada.open(f"{path}?sort=name").rows == ["100% Wool", "Anvil"]
        assert ada.follow("Next").rows == ["bolt", "Cedar Bolt"]
        assert ada.texts("//*[@class='list-foot']/span") == ["3\N{EN DASH}4 of 5"]
        assert ada.follow("Name").rows == ["Éclair", "Cedar Bolt"]
        assert ada.open(f"{path}?q=BOLT&sort=name").rows == ["bolt", "Cedar Bolt"]
        assert ada.open(f"{path}?q=bolt+ced").rows == ["Cedar Bolt"]
        assert ada.open(f"{path}?q=éclair").rows == ["Éclair"]
        assert ada.open(f"{path}?q=%25").rows == ["100% Wool"]
        assert ada.open(f"{path}?q=_").rows == []
        pages = [ada.open(f"{path}?sort=-founded&page={n}").rows for n in (1, 2, 3)]
        assert (len({*pages[0], *pages[1]}), pages[1][1], pages[2]) == (4, "Cedar Bolt", ["Anvil"])
        assert ada.open(f"{path}?sort=name&page={10**30}").rows == ["Éclair"]
        assert len(ada.open(f"{path}?sort=id;--&page=x&q=%00&by_founded=x").rows) == 2
    for path in (LABELLED, PLAIN):
        assert ada.open(f"{path}?by_founded=1950").rows == ["Cedar Bolt"]
    assert ada.open(f"{LABELLED}?q=bolt").rows == ["bolt", "Cedar Bolt"]
    assert "Logged in." in ada.open("/admin/system/audit?q=logged").response.text


def test_a_form_shows_errors_beside_their_fields_and_keeps_the_input(ada):
    ada.follow("New brand").press("Save", name="  ", founded="in 1998")
    assert set(ada.errors) == {"name", "founded"}
    assert ada.value("founded") == "in 1998"
    assert ada.page.get_element_by_id("founded").get("aria-describedby") == "founded-error"
    assert "founded" in ada.press("Save", name="Delta", founded="9" * 400).errors
    assert "name" in ada.press("Save", name=(BytesIO(b"text"), "a.txt"), founded="").errors
    assert ada.press("Save", name=" Delta ", founded="1998").notice == "Saved the brand Delta."
    assert "Delta" in ada.rows
    assert ada.open(BRANDS).notice == ""


def test_a_form_that_is_refused_half_way_changes_nothing(ada):
    ada.open("/admin/shop/more/halfway").press("Save", name="Delta")
    assert ada.errors == {"name": "The supplier says no."}
    assert "Delta" not in ada.open(BRANDS).rows
    assert "halfway" not in ada.follow("Audit log").response.text


def test_an_action_on_many_rows_returns_to_the_same_search(ada):
    ada.open(f"{BRANDS}?q=l").press("Delete", ids=["1", "2", "3", "4"])
    assert (ada.url, ada.rows) == (f"{BRANDS}?q=l", ["Cedar Bolt"])
    assert ada.notice.endswith("And 1 more.")
    assert "Nothing was selected" in ada.press("Delete").notice
    assert ada.press("Delete", _back="//other.test/admin/shop/brand").url == BRANDS
    assert len(ada.open("/admin/system/audit?q=Deleted").rows) == 4


def test_links_and_buttons_are_shown_only_with_access_to_their_action(shop):
    app = shop()
    add_user(app, "bob", "acme_shop.more")
    for name, count in (("ada", 5), ("bob", 0)):
        visitor = Visitor(app).log_in(name).open(PLAIN)
        assert len(visitor.page.xpath("//tbody//a")) == count
        assert len(visitor.page.xpath("//input[@name='ids']")) == count


def test_the_audit_log_says_who_changed_what(ada):
    ada.follow("bolt").press("Save", name="Bolt\nLogged in.", founded="1990")
    headers = {"X-Form-Token": ada.token}
    assert ada.client.post("/admin/shop/more/silent", headers=headers).status_code == 200
    ada.follow("Audit log")
    assert ada.texts("//tbody/tr[1]/td") == [
        "ada",
        "Sent POST /admin/shop/more/silent.",
        "",
        "127.0.0.1",
    ]
    details = ada.page.xpath("//tbody/tr[2]/td[3]")[0].text
    assert details == "Name: bolt → Bolt Logged in."


def test_the_audit_log_prunes_itself(shop):
    app = shop(admin={"audit_days": 30})
    objects = app.bootstrap.object_manager()
    for days, left in ((29, 2), (31, 1)):
        Visitor(app).log_in("ada")
        with objects.scope():
            then = datetime.now(UTC) - timedelta(days=days)
            objects.get(Session).execute(update(AuditEntry).values(at=then))
        assert len(Visitor(app).log_in("ada").follow("Audit log").rows) == left


def test_a_layout_file_adds_a_block_to_a_stock_screen(office):
    files = {
        "modules/acme/etc/module.toml": "",
        "modules/acme/view/admin/templates/rule.html": '<p class="notice">One account each.</p>',
        "modules/acme/view/admin/layout/auth.user.index.toml": """
            blocks.rule = { parent = "content", template = "acme::rule.html", before = "screen" }
        """,
    }
    ada = Visitor(office(files)).log_in("ada")
    assert ada.follow("Users").notice == "One account each."
    assert ada.follow("Roles").notice == ""


def test_a_form_whose_record_is_gone_hands_back_its_text_but_no_password(shop):
    app, text = shop(), "</textarea><b>Robert</b>"
    add_user(app, "bob", "acme_shop.more")
    ada, other = Visitor(app).log_in("ada"), Visitor(app).log_in("ada")
    ada.follow("Users").follow("bob")
    other.follow("Users").press("Delete", ids=[ada.url.rpartition("=")[2]])
    ada.press("Save", name=text, password="not to be shown")
    assert (ada.status, ada.texts("//textarea")) == (404, [text])
    assert "not to be shown" not in ada.response.text


@pytest.mark.parametrize("row", [{"message": "a"}, AuditEntry(message="a")])
def test_a_misspelt_column_is_named_with_the_right_spelling(row):
    with pytest.raises(LookupError, match=r"no `mesage`\. Did you mean `message`"):
        Column("mesage").cell(row)
