import datetime

import jinja2
import pytest

from forecourt import ConfigurationError, Template, Templates
from support.server import forecourt

CART = """
from forecourt import Request

class Cart(list):
    def __init__(self, request: Request):
        super().__init__(request.args.get("items", ""))

    def __str__(self):
        return "<" + "".join(self)
"""


def rendered(views, source, **context):
    objects = views({"app/templates/a.html": source}).bootstrap.object_manager()
    with objects.scope():
        return objects.get(Templates).render("a", context).replace("\u202f", " ")


def test_a_helper_can_be_tested_printed_counted_and_looped_over(views):
    source = "{% if cart %}{{ cart }} {{ cart | length }} {{ cart[1] }} {{ 'a' in cart }} "
    files = {
        "app/templates/a.html": source + "{{ cart | join('+') }}{% else %}empty{% endif %}",
        "modules/acme/cart.py": CART,
        "etc/frontend/di.toml": '[lists.template_helpers]\ncart = { class = "acme.cart:Cart" }',
    }
    app = views(files)
    assert [app.render("a", items="ab"), app.render("a")] == ["&lt;ab 2 b True a+b", "empty"]


@pytest.mark.parametrize("helper", ["number", "money", "date", "datetime"])
def test_a_missing_value_is_formatted_as_nothing(views, helper):
    source = "{{ f(none) }}{{ f('') }}{{ f(row.absent) }}".replace("f(", f"{helper}(")
    assert rendered(views, source, row={}) == ""


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("number(0)", "0"),
        ("number('1e30')", "1" + ",000" * 10),
        ("money('1e30', 'usd')", "$1" + ",000" * 10 + ".00"),
        ("date('2030-01-31')", "Jan 31, 2030"),
        ("datetime('2030-01-31T14:30+02:00', 'HH:mm')", "12:30"),
        ("datetime(day)", "Jan 31, 2030"),
        ("date(never)", "Dec 31, 9999"),
    ],
)
def test_values_are_formatted_as_they_come_from_json_or_a_visitor(views, call, expected):
    never = datetime.datetime.fromisoformat("9999-12-31T23:00-05:00")
    day = datetime.date(2030, 1, 31)
    assert rendered(views, "{{ " + call + " }}", day=day, never=never) == expected


@pytest.mark.parametrize("helper", ["number", "money", "date", "datetime"])
def test_a_value_of_another_kind_is_named_in_the_error(views, helper):
    with pytest.raises(ValueError, match="'soon' is not a"):
        rendered(views, "{{ " + helper + "('soon') }}")


def test_a_currency_that_is_no_code_stops_start_up(report):
    assert "i18n.currency" in report(config={"i18n": {"currency": "euro"}})


def test_a_missing_variable_with_a_helpers_name_shows_nothing_of_that_helper(views):
    assert rendered(views, "{{ date }}{{ money }}{{ url }}{{ page_layout }}") == ""


FILTERS = {
    "modules/acme/filters.py": """
        from forecourt import Request

        class Sign:
            def __init__(self, request: Request):
                self.request = request

            def __call__(self, value, mark=","):
                return f"{value}{mark} {self.request.args['who']}"

        class Mute: ...
    """,
    "@templates/a.html": "{{ 'Yours' | sign }}|{{ ['Hi'] | map('sign', mark='!') | join }}",
}


def test_a_filter_is_looked_up_for_each_request_and_its_text_is_escaped(views):
    listed = '[lists.template_filters]\nsign = { class = "acme.filters:Sign" }'
    app = views(FILTERS | {"modules/acme/etc/frontend/di.toml": listed})
    assert app.text("/template", name="acme::a", who="Ann") == "Yours, Ann|Hi! Ann"
    assert app.text("/template", name="acme::a", who="<b>") == "Yours, &lt;b&gt;|Hi! &lt;b&gt;"
    assert "Found no problems" in forecourt(app.root, "check").stdout


def test_a_filter_that_cannot_be_called_stops_the_start(views):
    listed = '[lists.template_filters]\nsign = { class = "acme.filters:Mute" }'
    with pytest.raises(ConfigurationError, match="The filter `sign` cannot be called"):
        views(FILTERS | {"modules/acme/etc/di.toml": listed}).client.get("/")


def test_a_function_is_a_filter_and_may_ask_for_the_context(forecourt_app):
    @jinja2.pass_context
    def signed(context, value):
        return f"{value}, {context['who']}"

    def configure(setup):
        setup.add("template_filters", signed)
        setup.route("/", lambda: Template("a", {"who": "Ann"}))

    app = forecourt_app(
        files={"app/templates/a.html": "{{ 'Yours' | signed }}"}, configure=configure
    )
    assert app.client.get("/").text == "Yours, Ann"
