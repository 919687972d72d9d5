import pytest

from forecourt.views.fallback import Fallback
from forecourt.views.file_checks import check_files

RULE = 'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=%s;\\n"\n'


@pytest.fixture
def found(views):
    def check(files):
        app = views(files)
        areas = [app.get(Fallback, area) for area in app.bootstrap.areas]
        return list(check_files(areas, (), lambda path: path.name))

    return check


@pytest.mark.parametrize(
    "file", ["app/templates/d/a.html", "@templates/a.txt", "~t/templates/a.html"]
)
@pytest.mark.parametrize("slip", ["{% if %}", "{{ a | lenght }}", "{% for a in b %}"])
def test_a_syntax_error_is_found_once_with_its_line_in_a_template_that_was_never_used(
    found, file, slip
):
    (problem,) = found({file: f"fine\n{slip}"})
    assert (problem.severity, problem.origin.key) == ("error", "line 2")


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("app/templates/a.html", "café".encode("latin-1")),
        ("app/i18n/de.po", "nonsense"),
        ("modules/acme/i18n/de.po", RULE % "EXPRESSION"),
        ("~t/i18n/de.po", RULE % "n%0"),
    ],
)
def test_a_file_that_cannot_be_read_is_an_error(found, file, content):
    (problem,) = found({file: content})
    assert (problem.severity, problem.origin.file) == ("error", file.rpartition("/")[2])


@pytest.mark.parametrize(
    ("file", "content", "named"),
    [
        ("app/templates/a.html", '{% extends "forecourt::pgae.html" %}', "pgae"),
        ("app/templates/a.html", '{% block a %}{% include "amce::b" %}{% endblock %}', "amce"),
        ("app/i18n/german.po", "", "never read"),
        ("app/i18n/de/LC_MESSAGES/de.po", "", "never read"),
        ("app/i18n/de.po", 'msgid "Hi %(name)s"\nmsgstr "Hallo %(Name)s"', "%(Name)s"),
    ],
)
def test_a_likely_mistake_is_a_warning(found, file, content, named):
    (problem,) = found({file: content})
    assert problem.severity == "warning"
    assert named in problem.cause


def test_what_is_optional_or_comes_from_a_theme_is_no_mistake(found):
    optional = '{% include "x" ignore missing %}{% if a %}{% include "off::x" %}{% endif %}'
    plural = 'msgid "One"\nmsgid_plural "%(n)s"\nmsgstr[0] "%(num)s"\nmsgstr[1] "%(n)s"'
    files = {"@templates/a.html": optional + '{% include "b" %}', "~t/templates/b.html": ""}
    assert found(files | {"app/i18n/de.po": plural, "app/templates/.#a.html": "{%"}) == []


def test_an_override_that_extends_itself_is_told_of_the_exclamation_mark(views, found, capsys):
    files = {
        "@templates/a.html": "{% block b %}{% endblock %}",
        "~t/templates/acme/a.html": '{% extends "acme::a" %}',
    }
    [problem] = found(files)
    assert (problem.severity, 'write "!acme::a"' in problem.cause) == ("error", True)
    assert views(files, "t").client.get("/template?name=acme::a.html").status_code == 500
    log = capsys.readouterr().err
    assert 'write "!acme::a"' in log
    assert 'templates/acme/a.html", line 1' in log
