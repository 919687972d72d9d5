import pytest

from forecourt import ConfigurationError, Translator
from support.server import forecourt

POLISH = r"""
msgid ""
msgstr ""
"Content-Type: text/plain; charset=%s\n"
"Plural-Forms: nplurals=3; "
"plural=(n==1 ? 0 : n%%10>=2 && n%%10<=4 && (n%%100<10 || n%%100>=20) ? 1 : 2);\n"

msgid "%%(num)s file"
msgid_plural "%%(num)s files"
msgstr[0] "%%(num)s plik"
msgstr[1] "%%(num)s pliki"
msgstr[2] "%%(num)s plików"
"""


def po(**messages):
    return "".join(f'msgid "{key}"\nmsgstr "{text}"\n\n' for key, text in messages.items())


def translated(views, template, catalog, **query):
    files = {"app/templates/a.html": template, "app/i18n/de.po": catalog}
    return views(files).render("a", locale="de", **query)


def test_a_themes_translation_beats_the_modules_and_the_projects_beats_both(views):
    files = {
        "app/templates/a.html": "{% for key in 'abcde' %}{{ _(key) }} {% endfor %}",
        "modules/acme/i18n/de.po": po(a="module", b="module", c="module", d="module"),
        "~parent/i18n/de.po": po(b="parent", c="parent", d="parent"),
        "~child/theme.toml": "parent = 'parent'",
        "~child/i18n/de.po": po(c="child", d="child"),
        "app/i18n/de.po": po(d="project"),
    }
    app = views(files, "child")
    assert app.render("a", locale="de") == "module parent child project e "
    assert app.render("a", locale="de", theme="") == "module module module project e "
    assert app.render("a") == "a b c d e "


def test_a_region_falls_back_to_its_language_and_unfinished_entries_are_skipped(views):
    files = {
        "app/templates/a.html": "{% for key in 'abcd' %}{{ _(key) }}{% endfor %}",
        "app/i18n/de.po": po(a="1", b="2", c="3", d="4"),
        "app/i18n/de_AT.po": po(a="X", b="") + "#, fuzzy\n" + po(c="Y"),
    }
    app = views(files)
    seen = [app.render("a", locale=name) for name in ("de-at", "de_CH", "../de")]
    assert seen == ["X234", "1234", "abcd"]


@pytest.mark.parametrize(
    "content",
    [
        (POLISH % "UTF-8").encode(),
        (POLISH % "UTF-8").replace("\n", "\r\n").encode("utf-8-sig"),
        (POLISH % "UTF-8").encode("utf-16"),
        (POLISH % "ISO-8859-2").replace("\n", "\r\n").encode("iso-8859-2"),
    ],
    ids=["clean", "mark and crlf", "utf-16", "declared code page"],
)
def test_plurals_follow_the_files_rule_however_it_was_saved(views, content):
    text = "{% for n in (1, 2, 5, 22) %}{{ ngettext('%(num)s file', '%(num)s files', n) }}, "
    text += (
        "{% endfor %}{% trans num=5 %}{{ num }} file{% pluralize %}{{ num }} files{% endtrans %}"
    )
    app = views({"app/templates/a.html": text, "app/i18n/pl.po": content})
    assert app.render("a", locale="pl") == "1 plik, 2 pliki, 5 plików, 22 pliki, 5 plików"
    assert app.render("a") == "1 file, 2 files, 5 files, 22 files, 5 files"


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("{{ _('Hi %(x)s', x=x) }}", "&lt;Hallo&gt; &lt;i&gt;%(x)s%%"),
        ("{{ _(x) }}", "&lt;i&gt;%(x)s%%"),
        ("{{ _('Hi %(x)s', x='<b>' | safe) }}", "&lt;Hallo&gt; <b>"),
        ("{{ _('%(a)s%(x)s', a='<b>' | safe, x=x) }}", "<b>&lt;i&gt;%(x)s%%"),
        ("{% trans %}<b>{{ x }}</b>{% endtrans %}", "<em>&lt;i&gt;%(x)s%%</em>"),
        ("{% trans %}5% <br>{% endtrans %}", "5% <br>"),
        ("{% autoescape false %}{% trans %}5% {{ x }}{% endtrans %}{% endautoescape %}", None),
    ],
)
def test_visitors_text_stays_text_in_translated_strings(views, template, expected):
    catalog = po(**{"Hi %(x)s": "<Hallo> %(x)s", "<b>%(x)s</b>": "<em>%(x)s</em>"})
    assert translated(views, template, catalog, x="<i>%(x)s%%") == (expected or "5% <i>%(x)s%%")


def test_a_slip_in_a_placeholder_does_not_take_the_page_down(views):
    catalog = po(**{"%(n)s": "%(m)s 5% %s %(n).1f %(n)d %(x)d"})
    assert translated(views, "{{ _('%(n)s', n=2, x=none) }}", catalog) == "%(m)s 5% %s 2.0 2 None"


def test_a_context_picks_one_meaning(views):
    catalog = 'msgctxt "month"\n' + po(May="Mai") + po(May="Darf")
    text = "{{ pgettext('month', 'May') }} {% trans 'month' %}May{% endtrans %} {{ _('May') }}"
    assert translated(views, text, catalog) == "Mai Mai Darf"


def test_a_service_translates_in_the_locale_of_its_scope(views):
    objects = views({"app/i18n/de.po": po(Hi="Hallo")}).bootstrap.object_manager()
    with objects.scope(locale="de"):
        assert objects.get(Translator)("Hi") == "Hallo"


def test_a_broken_file_is_named_with_its_line(views):
    objects = views({"app/i18n/de.po": po(a="b") + "nonsense"}).bootstrap.object_manager()
    with objects.scope(locale="de"), pytest.raises(ConfigurationError) as raised:
        objects.get(Translator)("a")
    assert "app/i18n/de.po" in str(raised.value)
    assert "line 4" in str(raised.value)


def test_developer_mode_picks_up_a_new_and_an_edited_file(views):
    app = views({"app/templates/a.html": "{{ _('a') }}", "app/i18n/fr.po": ""}, mode="developer")
    assert app.render("a", locale="de") == "a"
    for text in ("new", "edited"):
        (app.root / "app/i18n/de.po").write_text(po(a=text))
        assert app.render("a", locale="de") == text


def test_extract_writes_a_template_whose_messages_are_those_looked_up(views):
    files = {
        "modules/acme/code.py": "def f(self):\n    return self.translator.gettext('In code')",
        "@layout/default.toml": "title = 'In a layout'",
        "@templates/a.html": "\ufeff{% do 1 %}{% trans %}Two\r\n  lines, 5%{% endtrans %}".encode(),
        "@templates/a/b/c/d/mail.txt": "{{ ngettext('One', 'Many', 2) }}",
        "@templates/logo.png": b"\x89PNG\xff",
        "@web/ignored.html": "{{ _('Static') }}",
    }
    app = views(files)
    done = forecourt(app.root, "i18n", "extract", "acme")
    assert "Wrote 4 messages" in done.stdout, done.stderr
    pot = (app.root / "modules/acme/i18n/messages.pot").read_text()
    for part in ("#: code.py:2", 'msgid "In a layout"', 'msgid_plural "Many"'):
        assert part in pot
    german = pot.replace('5%%"\nmsgstr ""', '5%%"\nmsgstr "Zwei, 5%%"')
    (app.root / "modules/acme/i18n/de.po").write_text(german)
    assert app.render("acme::a", locale="de") == "Zwei, 5%"
    assert "Did you mean `acme`?" in forecourt(app.root, "i18n", "extract", "acne").stderr


@pytest.mark.parametrize("text", ["Hallo", '"Hallo', 'Hallo"', '"Hal"lo"', '"Hallo\\"'])
def test_a_slip_in_the_quotes_is_refused_and_does_not_clip_the_text(views, text):
    objects = views({"app/i18n/de.po": f'msgid "a"\nmsgstr {text}\n'}).bootstrap.object_manager()
    with objects.scope(locale="de"), pytest.raises(ConfigurationError, match="line 2"):
        objects.get(Translator)("a")


def test_a_date_in_the_header_may_have_any_form(views):
    header = 'msgid ""\nmsgstr ""\n"PO-Revision-Date: last Tuesday\\n"\n\n'
    app = views({"app/templates/a.html": "{{ _('a') }}", "app/i18n/de.po": header + po(a="b")})
    assert app.render("a", locale="de") == "b"


def test_a_number_that_its_placeholder_has_no_form_for_is_written_as_it_is(views):
    app = views({"app/templates/a.html": "{{ _('%(n)d', n=n | float) }}"})
    assert [app.render("a", n=n) for n in ("2.5", "nan", "inf")] == ["2", "nan", "inf"]
