import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import jinja2
import pytest
from jinja2 import TemplateNotFound

from forecourt import Layouts, Template, Templates, Themes

PLACES = [
    "~child/templates/acme/a.html",
    "~parent/templates/acme/a.html",
    "@templates/a.html",
    "modules/acme/view/base/templates/a.html",
]
FAMILY = {"~child/theme.toml": 'parent = "parent"', "~parent/theme.toml": ""}


def render(app, template, area="frontend", locale=None, **context):
    objects = app.bootstrap.object_manager(area)
    with objects.scope(locale=locale):
        return objects.get(Templates).render(template, context)


@pytest.mark.parametrize("first", range(4))
def test_a_template_is_sought_in_the_theme_its_parents_the_area_and_base(views, first):
    app = views(FAMILY | {place: place for place in PLACES[first:]}, "child")
    assert app.render("acme::a.html") == app.render("acme::a") == PLACES[first]


def test_a_bang_extends_the_next_template_in_the_order(views):
    layer = '{%% extends "!acme::a" %%}{%% block b %%}%d {{ super() }}{%% endblock %%}'
    files = {place: layer % number for number, place in enumerate(PLACES[:3])}
    app = views(FAMILY | files | {PLACES[3]: "[{% block b %}3{% endblock %}]"}, "child")
    assert app.render("acme::a") == "[0 1 2 3]"
    assert app.render("acme::a", theme="") == "[2 3]"


def test_a_missing_templates_error_lists_every_place_tried(views):
    app = views(FAMILY, "child")
    with pytest.raises(TemplateNotFound) as raised:
        render(app, "acme::a")
    assert str(raised.value).split("\n  ")[1:] == [
        "app/design/frontend/child/templates/acme/a.html",
        "app/design/frontend/parent/templates/acme/a.html",
        "modules/acme/view/frontend/templates/a.html",
        "modules/acme/view/base/templates/a.html",
    ]
    with pytest.raises(TemplateNotFound, match="Did you mean `acme`"):
        render(app, "acne::a")


@pytest.mark.parametrize(
    "name", ["../s.html", "acme::../../../s.html", "../..::s", "a\0", "a" * 999]
)
def test_a_name_cannot_leave_its_folder(views, name):
    files = {"app/s.html": "", "modules/acme/s.html": "", "app/templates/a.html": "", **FAMILY}
    with pytest.raises(TemplateNotFound):
        render(views(files, "child"), name)


def test_bare_names_and_aliases_have_their_folders(views):
    files = {"t/a.html": "{% include 'mail::b.txt' %}", "letters/b.txt": "b"}
    assert views(files, view={"dir": "t", "folders": {"mail": "letters"}}).render("a") == "b"


@pytest.mark.parametrize("slot", ["{{ content }}", "{% block content %}{% endblock %}"])
def test_the_default_layout_wraps_what_extends_nothing(views, slot):
    files = {
        "app/templates/frame.html": f"<main>{slot}</main>",
        "app/templates/other.html": "other",
        "app/templates/plain.html": "<p>{{ text }}</p>",
        "app/templates/own.html": "{% extends 'other' %}",
        "app/templates/whole.html": "<!DOCTYPE html>",
    }
    app = views(files, view={"layout": "frame"})
    assert app.render("plain", text="<") == "<main><p>&lt;</p></main>"
    assert (app.render("own"), app.render("whole")) == ("other", "<!DOCTYPE html>")
    assert render(app, "plain", text="mail") == "<p>mail</p>"


@pytest.mark.parametrize(
    ("mode", "seen"), [("developer", ["edit", "theme"]), ("default", ["1"] * 2)]
)
def test_only_developer_mode_picks_up_edits(views, mode, seen):
    app = views({"app/templates/a.html": "1", "~t/templates/b.html": ""}, "t", mode=mode)
    assert app.render("a") == "1"
    (app.root / "app/templates/a.html").write_text("edit")
    edited = app.render("a")
    (app.root / "app/design/frontend/t/templates/a.html").write_text("theme")
    assert [edited, app.render("a")] == seen


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_template_with_a_byte_order_mark_and_crlf_renders_the_same(views, encoding):
    files = {"app/templates/a.html": "ü\r\n{{ 1 }}\r\n".encode(encoding)}
    assert views(files).render("a") == "ü\n1"


def test_a_module_adds_a_helper_that_needs_the_request(views):
    files = {
        "modules/acme/etc/frontend/di.toml": """
            [lists.template_helpers]
            query = { class = "acme:Query" }
        """,
        "modules/acme/__init__.py": """
            from forecourt import Request
            class Query:
                def __init__(self, request: Request):
                    self.args = request.args
                def __call__(self, name):
                    return self.args[name]
        """,
        "app/templates/a.html": "{{ query('x') }} {{ query.args.x }}",
    }
    app = views(files)
    assert [app.render("a", x="<"), app.render("a", x="2")] == ["&lt; &lt;", "2 2"]


def test_numbers_money_and_dates_follow_the_locale(views):
    text = "{{ number(1234.5) }}|{{ money(3) }}|{{ money(3, 'USD') }}|{{ date(day, 'long') }}|"
    text += "{{ datetime(moment, 'dd HH:mm') }}|{{ money(none) }}{{ date(none) }}"
    app = views({"app/templates/a.html": text}, i18n={"timezone": "Europe/Berlin"})
    values = {"day": date(2030, 3, 1), "moment": datetime(2030, 3, 1, 23, 30, tzinfo=UTC)}
    english = "1,234.5|€3.00|$3.00|March 1, 2030|02 00:30|"
    german = "1.234,5|3,00\xa0€|3,00\xa0$|1. März 2030|02 00:30|"
    for locale, expected in {"de-de": german, "de_XX": german, "zz": english, "/": english}.items():
        assert render(app, "a", locale=locale, **values) == expected


def test_a_job_renders_the_frontends_theme_translated_with_full_links(views):
    files = {
        "etc/di.toml": "[areas.jobs]",
        "@templates/mail.html": "{% block b %}{{ _('Hi') }} {{ url('/x') }}{% endblock %}",
        "~t/templates/acme/mail.html": "{% include '!acme::mail' %} {{ asset('a.png') }}",
        "~t/i18n/de.po": 'msgid "Hi"\nmsgstr "Hallo"',
    }
    app = views(files, "t", http={"base_url": "https://shop.test"})
    greeting, link, picture = render(app, "acme::mail", "jobs", "de").split()
    assert (greeting, link) == ("Hallo", "https://shop.test/x")
    assert picture.startswith("https://shop.test/static/v")
    assert picture.endswith("/frontend/t/de/a.png")


def test_concurrent_requests_never_see_each_others_theme_or_language(views):
    files = {
        "@templates/a.html": "{% import 'acme::words' as w %}{% include 'acme::b' %} {{ w.hi }}",
        "@templates/words.html": "{% set hi = _('Hi') %}",
        **{f"~{theme}/templates/acme/b.html": theme + " {{ _('Hi') }}" for theme in "xy"},
        **{f"app/i18n/{name}.po": f'msgid "Hi"\nmsgstr "{name}"' for name in ("de", "fr")},
    }
    app = views(files)
    app.new_client()
    asked = [(theme, locale) for theme in "xy" for locale in ("de", "fr")] * 100

    def visit(choice):
        return (
            app.new_client().get("/template?name=acme::a&theme={}&locale={}".format(*choice)).text
        )

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(visit, asked)) == [f"{t} {name} {name}" for t, name in asked]
    finally:
        sys.setswitchinterval(interval)


def test_a_theme_cycle_and_a_missing_parent_are_start_up_errors(report):
    parents = {"a": "b", "b": "a", "self": "self", "orphan": "plian", "plain": ""}
    files = {f"app/design/frontend/{n}/theme.toml": f'parent = "{p}"' for n, p in parents.items()}
    text = report(files=files)
    assert "Found 3 problems" in text
    assert "a -> b -> a" in text and "self -> self" in text
    assert "app/design/frontend/orphan/theme.toml  parent\nDid you mean `plain`?" in text


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"view": {"themes": {"frontend": "absent"}}}, "There is no theme `absent`"),
        ({"view": {"layout": "absent"}}, "app/templates/absent.html"),
        ({"view": {"folders": {"mail": "absent"}}}, "which is not a folder"),
        ({"i18n": {"locale": "German"}}, "not the name of a locale"),
        ({"i18n": {"timezone": "Europe/Berln"}}, "Did you mean `Europe/Berlin`?"),
        ({"static": {"publish": "move"}}, 'Use "copy" or "symlink"'),
    ],
)
def test_a_wrong_setting_is_a_start_up_error(report, config, cause):
    assert cause in report(config=config)


def test_themes_and_handles_can_be_listed(views):
    app = views(FAMILY | {"~parent/layout/wide.toml": ""})
    assert list(app.get(Themes)) == ["child", "parent"]
    assert "" in app.get(Themes) and "absent" not in app.get(Themes)
    assert app.get(Layouts).handles() == ["default"]
    assert app.get(Layouts).handles("child") == ["default", "wide"]
    assert app.client.get("/page?theme=../x").status_code == 500


def test_start_up_loads_neither_jinja_nor_babel(tmp_path):
    code = "import sys, forecourt as f; f.Bootstrap.create('.').create_application(f.Http)\n"
    code += "print({'jinja2', 'babel', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path) == b"set()\n"


@pytest.mark.parametrize(("own", "expected"), [("", "[theme own]"), ("frame", "(theme own)")])
def test_an_override_that_extends_the_original_keeps_the_originals_frame(views, own, expected):
    block = "{% block b %}own{% endblock %}"
    files = {
        "app/templates/wrap.html": "[{{ content }}]",
        "app/templates/frame.html": "({% block b %}{% endblock %})",
        "@templates/a.html": (own and '{% extends "frame" %}') + block,
        "~t/templates/acme/a.html": '{% extends "!acme::a" %}'
        + block.replace("own", "theme {{ super() }}"),
    }
    assert views(files, "t", view={"layout": "wrap"}).render("acme::a") == expected


def test_a_template_does_not_have_endless_spellings(views):
    objects = views({"app/templates/d/a.html": ""}).bootstrap.object_manager()
    with objects.scope():
        names = ("d/a", "/d/a", "./d/a", "d//a", "d/./a", "//d/a", "././d/a")
        assert list(filter(objects.get(Templates).exists, names)) == list(names[:3])


@pytest.mark.parametrize("table", ["view", "static", "i18n"])
def test_a_folder_that_is_configured_and_missing_gets_a_warning(forecourt_app, table):
    (warning,) = forecourt_app(config={table: {"dir": "nowhere"}}).bootstrap.warnings
    assert warning.origin.key == f"{table}.dir"


def test_a_method_gets_what_jinja_promises_it_in_loops_and_blocks(forecourt_app):
    class Tools:
        def plain(self, **given):
            return sorted(given)

        @jinja2.pass_context
        def seen(self, context):
            return context["who"]

        def ends(self):
            raise StopIteration

    text = "{% block b %}{% for i in [1] %}{{ t.plain(a=1) | join }}{% endfor %}{% endblock %}"
    text += "|{{ t.seen() }}|{{ t.ends() }}"
    app = forecourt_app(
        files={"app/templates/a.html": text},
        configure=lambda s: s.route("/", lambda: Template("a", {"t": Tools(), "who": "Ann"})),
    )
    assert app.client.get("/").text == "a|Ann|"
