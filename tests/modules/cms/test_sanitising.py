import nh3
import pytest
from sqlalchemy import Engine, text

from forecourt_cms import resanitising
from support.content import MAIN

DIRTY = '<p onclick="x()">Hello</p><script>x()</script>'


@pytest.fixture
def cleaned(monkeypatch):
    """The bodies that nh3 has been given."""
    bodies, clean = [], nh3.clean

    def counted(body, **options):
        bodies.append(body)
        return clean(body, **options)

    monkeypatch.setattr(nh3, "clean", counted)
    return bodies


def body(made, path="/a"):
    return made.get(path).text.partition("</h1>\n")[2].partition("\n</article>")[0]


def sql(made, *statements):
    with made.app.get(Engine).begin() as connection:
        for statement in statements:
            connection.execute(text(statement))


def test_a_body_is_sanitised_when_it_is_published_and_not_for_each_visitor(shop, db_url, cleaned):
    made = shop(MAIN, url=db_url)
    page = made.page("/a", body=DIRTY)
    made.edit(page, body="<i>A draft</i>", publish=False)
    assert [body(made), body(made.again())] == ["<p>Hello</p>"] * 2
    assert cleaned == [DIRTY]


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        ("body = '<b onclick=1>New</b>'", "<b>New</b>"),
        ("html = '<script>x()</script>'", "<p>Hello</p>"),
        ("html = body", "<p>Hello</p>"),
        ("html = '', body = body || html", "<p>Hello</p><p>Hello</p>"),
    ],
)
def test_what_plain_sql_has_written_is_sanitised_all_the_same(shop, change, shown):
    made = shop(MAIN)
    made.page("/a", body=DIRTY)
    sql(made, f"UPDATE cms_page SET {change}")
    assert body(made) == shown


def test_a_new_widget_gets_its_arguments_in_a_page_that_was_sanitised_without_it(shop):
    class Late:
        def render(self, mood: str = "none"):
            return mood

    added = []
    made = shop(MAIN, configure=lambda s: added and s.add("widgets", Late, area="frontend"))
    made.page("/a")
    sql(made, """UPDATE cms_page SET html_stamp = '', body = '<widget type="Late" mood="glad">'""")
    made.app.install()
    assert body(made) == ""
    added.append(Late)
    assert body(made.again()) == "glad"


def test_setup_sanitises_again_after_a_new_secret_and_only_then(shop, db_url, cleaned, monkeypatch):
    monkeypatch.setattr(resanitising, "_BATCH", 2)
    made = shop(MAIN, url=db_url)
    pages = [made.page(f"/{name}", body=f"{name}{DIRTY}") for name in "abcde"]
    cleaned.clear()
    made.app.install()
    assert cleaned == []

    later = made.again(security={"secret": "another one, just as long as a real secret is"})
    assert (body(later), len(cleaned)) == ("a<p>Hello</p>", 1)
    later.app.install()
    assert [body(later, f"/{name}") for name in "abcde"] == [f"{n}<p>Hello</p>" for n in "abcde"]
    assert len(cleaned) == 1 + len(pages)


def test_pages_from_before_the_second_migration_come_through_it_whole(shop, db_url, cleaned):
    made = shop(MAIN, url=db_url)
    made.page("/a", body=DIRTY)
    exported = made.run("content", "export").output
    sql(
        made,
        "ALTER TABLE cms_page DROP COLUMN html",
        "ALTER TABLE cms_page DROP COLUMN html_stamp",
        "UPDATE alembic_forecourt_cms SET version_num = '0001'",
    )
    later = made.again()
    assert later.get("/a").status_code == 503
    later.app.install()
    cleaned.clear()
    assert (body(later), cleaned) == ("<p>Hello</p>", [])
    assert later.run("content", "export").output == exported
