import tomllib

import pytest

from forecourt import Raw
from forecourt_cms import Pages
from support.content import Shop
from support.server import CHECKOUT

SITE = """
[[sites]]
code = "main"
default = true
error_page = "lost"
domains = [
  { url = "http://shop.test", language = "en" },
  { url = "http://shop.test/de", language = "de", enabled = true },
]
"""


def page(key, path, more=""):
    return (
        f'[[pages]]\nkey = "{key}"\nsite = "main"\nlanguage = "en"\n'
        f'path = "{path}"\ntitle = "{key.title()}"\n{more}\n'
    )


def redirect(path, target):
    return f'[[redirects]]\nsite = "main"\nlanguage = "en"\npath = "{path}"\ntarget = "{target}"\n'


def load(made, text, encoding="utf-8"):
    file = made.app.root / "content.toml"
    file.write_bytes(text.encode(encoding))
    return made.run("content", "import", file)


def seen(made, *paths):
    urls = [f"http://shop.test{path}" for path in paths]
    return [made.get(url).location or made.title(url) for url in urls]


def test_importing_again_updates_by_code_and_key_and_a_move_leaves_a_301(shop, db_url):
    made = shop(url=db_url)
    text = SITE + page("about", "/about") + redirect("/old", "/about")
    assert "Pages: 1 added, 0 updated, 0 unchanged" in load(made, text).output
    assert load(made, text).output.count("0 added, 0 updated, 1 unchanged") == 3
    moved = text.replace('path = "/about"', 'path = "/us"')
    assert "Pages: 0 added, 1 updated" in load(made, moved).output
    assert seen(made, "/about", "/old", "/us") == ["/us", "/us", "About"]
    assert load(made, moved).output.count("0 added, 0 updated, 1 unchanged") == 3
    load(made, page("about", "/us", "published = false"))
    assert seen(made, "/us") == [404]


def test_pages_can_trade_paths_in_one_import(shop, db_url):
    made = shop(url=db_url)
    load(made, SITE + page("a", "/a") + page("b", "/b") + page("c", "/c") + redirect("/x", "/a"))
    result = load(made, page("new", "/c") + page("a", "/b") + page("b", "/a") + page("c", "/d"))
    assert result.exit_code == 0, result.output
    assert seen(made, "/a", "/b", "/c", "/d", "/x") == ["B", "A", "New", "C", "/b"]


def test_importing_the_same_file_leaves_an_editors_draft_the_newest(shop):
    made = shop()
    load(made, SITE + page("a", "/a"))
    with made.using(Pages) as pages:
        stored = pages.find("main", "en", "a")
    made.edit(stored, title="Draft", publish=False)
    load(made, SITE + page("a", "/a"))
    with made.using(Pages) as pages:
        assert pages.revision(stored.id).content.title == "Draft"


def test_a_bad_file_changes_nothing_and_names_the_entry(shop, db_url):
    made = shop(url=db_url)
    load(made, SITE + page("a", "/a"))
    before = made.run("content", "export").output
    assert 'path = "/a"' in before
    start, second = SITE.replace("lost", "other") + page("a", "/moved"), "[[pages]] number 2 ('b', "
    for rest, words in [
        (page("b", "/moved"), [second, "The page `a` has the path /moved"]),
        (page("b", "b"), [second, 'start with "/"']),
        (page("b", "/b", "publishd = true"), [second, "Did you mean `published`"]),
        (page("b", "/b", 'published = "yes"'), [second, "Expected `bool`", "`published`"]),
        (page("b", "/b", "appears_at = 2030-01-01"), [second, "2030-01-01T00:00:00Z"]),
        (page("b", "/b", "appears_at = 2030-01-01T09:00:00"), [second, "time zone"]),
        (page("b", "/b").replace('"main"', '"mian"'), [second, "Did you mean `main`"]),
        (page("a", "/b"), ["number 2", "repeats [[pages]] number 1"]),
        (redirect("/moved", "/a"), ["[[redirects]] number 1 ('/moved', 'en')", "go round"]),
        ('[[sites]]\nname = "x"', ["[[sites]] number 2", "required field `code`"]),
        (
            SITE.replace('"main"', '"b"').replace("true\ne", "false\ne"),
            ["duplicate", "listed twice, by `b` and `main`"],
        ),
        ("[[page]]", ["Did you mean `pages`"]),
        ("[redirects]", ["Start each with [[redirects]]"]),
        ("title = ", ["not valid TOML"]),
    ]:
        result = load(made, start + rest)
        assert result.exit_code == 1
        assert [word for word in [*words, "content.toml"] if word not in result.output] == []
        assert made.run("content", "export").output == before
    assert "The file is empty" in load(made, "").output
    assert "cannot be read" in made.run("content", "import", made.app.root / "none").output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_like_a_clean_one(shop, encoding):
    made = shop()
    text = SITE + page("über", "/über", "body = '''\na\nb'''")
    load(made, text)
    result = load(made, text.replace("\n", "\r\n"), encoding)
    assert "Pages: 0 added, 0 updated, 1 unchanged" in result.output


def test_an_export_imports_as_the_same_content(shop, db_url):
    made = shop(url=db_url)
    more = 'params = { z = "date", "ä" = "int" }\nappears_at = 2030-01-01T09:00:00.5+02:00'
    text = SITE + page("a", "/a/*", more) + redirect("/old", "https://a.test/?b#c")
    bodies = ["a\n'''b", "a\nb'", '\n\ta\\n"""\n', "\r\x7f\x01😀\n", ""]
    for n, body in enumerate(bodies):
        escaped = "".join(f"\\U{ord(c):08x}" for c in body)
        text += page(f"p{n}", f"/p{n}", f'body = "{escaped}"\npublished = false')
    assert load(made, text).exit_code == 0
    file = made.app.root / "export.toml"
    assert made.run("content", "export", file).exit_code == 0
    exported = tomllib.loads(file.read_text())["pages"]
    assert list(exported[0]["params"]) == ["z", "ä"]
    assert [each.get("body", "") for each in exported[1:]] == bodies
    other = shop()
    assert other.run("content", "import", file).exit_code == 0
    assert other.run("content", "export").output == file.read_text()
    assert "cannot be written" in made.run("content", "export", file.parent / "no/such").output


def test_the_demo_has_two_sites_two_languages_and_a_blog(forecourt_app):
    demo = Shop(forecourt_app(CHECKOUT).install(), None)
    assert demo.run("content", "import", CHECKOUT / "app/content.toml").exit_code == 0
    titles = [demo.title(path) for path in ("/about", "/de/über-uns", "/outlet/about")]
    assert titles == ["About us", "Über uns", "About the outlet"]
    assert 'href="/de/blog/3">Reparaturtage' in demo.get("/de/blog").text
    post = demo.get("/blog/2").text
    assert "<title>Less in the box" in post and "reading-time.js" in post
    assert 'href="http://localhost/de/blog/2" lang="de"' in post
    for path in ("/blog/4", "/blog/99999999999"):
        missing = demo.get(path)
        assert (missing.status_code, "<h1>Nothing here</h1>" in missing.text) == (404, True)
    demo.warm("/about", "/blog/2")


def test_the_refusal_of_the_built_in_sites_domain_names_a_fix_that_works(shop):
    made = shop()
    made.page("/first", "First", site="default")
    main = '[[sites]]\ncode = "main"\ndomains = [{ url = "/", language = "en" }]\n'
    refusal = load(made, main).output
    assert "the stored site `default` has it" in refusal and "its first page" in refusal
    assert '[[sites]] code = "default"' in refusal
    assert load(made, '[[sites]]\ncode = "default"\n' + main + page("a", "/a")).exit_code == 0
    assert made.title("/a") == "A"


def test_entries_in_a_language_with_no_domain_are_stored_with_a_warning(shop):
    made = shop()
    assert load(made, SITE + page("lost", "/lost")).stderr == ""
    result = load(made, (page("a", "/a") + redirect("/b", "/a")).replace('"en"', '"en-gb"'))
    assert result.exit_code == 0
    assert "no domain in en_GB, so nobody can visit 2 entries" in result.stderr
    assert "one of its languages: en, de." in result.stderr


@pytest.mark.parametrize(
    ("path", "warning"),
    [
        ("/", "app/pages/index.html answers / first"),
        ("/brands/acme", "answers /brands/acme first"),
        ("/books", "controllers/frontend/index.py answers /books first"),
        ("/de/foo", "belongs to the domain http://shop.test/de"),
        ("/blog/<slug>", 'For a parameter, end it in "/*"'),
        ("/outlet/x", "belongs to the domain http://shop.test/outlet"),
        ("/brands/*", None),
        ("/deals", None),
        ("/books/new", None),
        ("/brands", None),
    ],
)
def test_a_page_that_nobody_can_visit_is_stored_with_a_warning(shop, path, warning):
    files = {
        "app/pages/index.html": "A file",
        "modules/acme/etc/module.toml": "",
        "modules/acme/etc/frontend/routes.toml": 'front_name = "books"',
        "modules/acme/controllers/frontend/index.py": """
            from forecourt import Action, Raw
            class Index(Action):
                def execute(self): return Raw("An action")
        """,
    }
    made = shop(
        modules=("forecourt_cms", "forecourt_pages"),
        files=files,
        configure=lambda setup: setup.route("/brands/<slug>", lambda slug: Raw(slug)),
    )
    outlet = '[[sites]]\ncode = "outlet"\n'
    outlet += 'domains = [{ url = "http://shop.test/outlet", language = "en" }]\n'
    result = load(made, SITE + outlet + page("lost", "/lost") + page("mine", path))
    assert result.exit_code == 0
    assert warning in result.stderr if warning else result.stderr == ""
    if "<" not in path:
        url = "http://shop.test" + path.replace("*", "a/b")
        assert ("<h1>Mine</h1>" in made.get(url).text) == (warning is None)


def test_an_error_page_that_names_no_page_is_pointed_out(shop):
    assert "has no page `lost` for its error page" in load(shop(), SITE).stderr
