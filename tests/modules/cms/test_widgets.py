from datetime import date

import pytest
from lxml import html
from markupsafe import Markup

from forecourt import Request
from forecourt_cms import Widgets
from forecourt_site import InvalidContent
from support.content import MAIN


class Greeting:
    aliases = ("hello",)

    def render(self, name: str, times: int = 1, since_day: date | None = None, loud: bool = False):
        text = f"{name * times}{since_day.year if since_day else ''}"
        return Markup("<b>{}</b>").format(text) if loud else text


def configure(setup):
    setup.add("widgets", Greeting, name="greeting", area="frontend")


def body(made, path="/a"):
    return made.get(path).text.partition("</h1>\n")[2].partition("\n</article>")[0]


def test_a_widget_is_found_by_name_or_alias_and_gets_typed_arguments(shop):
    made = shop(MAIN, configure=configure)
    made.page(
        "/a",
        body='<p><widget type="greeting" name="&lt;a&gt;" times="2"></widget> and '
        "<WIDGET TYPE=hello name='\"ü' since-day=2020-01-02 loud /> the rest</p>",
    )
    assert body(made) == "<p>&lt;a&gt;&lt;a&gt; and <b>&#34;ü2020</b> the rest</p>"
    with made.using(Widgets) as widgets:
        assert widgets.usage()["page_list"] == (
            '<widget type="page_list" under="/" limit="20"></widget>'
        )


def test_a_wrong_widget_is_refused_when_the_page_is_saved(shop):
    made = shop(MAIN, configure=configure)
    for tag, message in {
        '<widget type="greting">': "Did you mean `greeting`",
        "<widget>": "no widget ''",
        '<widget type="greeting">': "needs `name`",
        '<widget type="greeting" name="a" time="2">': "Did you mean `times`",
        '<widget type="greeting" name="a" times="two">': "cannot take times='two'",
        '<widget type="page_list" limit="0">': ">= 1",
    }.items():
        with pytest.raises(InvalidContent, match=message):
            made.page("/a", body=tag)
    assert made.page("/a", body='<!-- <widget type="old"> -->').published


def test_a_widget_whose_module_has_gone_is_left_out_and_logged(shop, forecourt_app, capsys):
    made = shop(MAIN, configure=configure)
    made.page("/a", body='<p>a<widget type="greeting" name="x"></widget>b</p>')
    paths = {"var": str(made.app.root / "var")}
    without = forecourt_app(modules=["forecourt_cms"], config={"paths": paths})
    assert "<p>ab</p>" in without.client.get("/a").text
    assert "There is no widget 'greeting'" in capsys.readouterr().err


def test_stored_content_is_never_a_template_and_its_html_is_sanitised(shop):
    made = shop(MAIN, configure=configure)
    page = made.page(
        "/a",
        "<i>{{ 7 * 7 }}</i>",
        description='"><script>x()</script>',
        body='<p class="lead" onclick="x()" style="top:0">{{ 7 * 7 }} {% raw %}</p>'
        '<script>x()</script><a href="javascript:x()">a</a><img src="/a.png" onerror="x()">'
        '<iframe src="/a"></iframe><svg onload="x()"></svg></article></main>',
    )
    assert made.title("/a") == "&lt;i&gt;{{ 7 * 7 }}&lt;/i&gt;"
    assert body(made) == '<p class="lead">{{ 7 * 7 }} {% raw %}</p><a>a</a><img src="/a.png">'
    assert html.fromstring(made.get("/a").text).xpath("//script") == []
    made.edit(page, body="<a title=\"<widget type='hello' name='x' loud>\">a</a>")
    assert "<b>" not in body(made)


def test_the_page_list_shows_the_published_pages_below_a_path(shop, db_url):
    made = shop(MAIN, url=db_url)
    made.page("/a", language="de", body='<widget type="page_list" under="/n_s" limit="2"></widget>')
    for path in ("/n_s/1", "/n_s/2", "/n_s/3", "/n_s", "/nxs/4", "/N_S/5", "/n_s/*"):
        made.page(path, language="de")
    made.page("/n_s/draft", language="de", publish=False)
    made.page("/n_s/english")
    assert html.fromstring(body(made, "/de/a")).xpath("//a/@href") == ["/de/n_s/3", "/de/n_s/2"]


def test_miswritten_widgets_stop_the_start(report):
    class Rival:
        aliases = ("page_list",)

        def render(self, request: Request, type: str): ...

    def declare(setup):
        setup.add("widgets", Rival, name="rival", area="frontend")

    text = report(modules=["forecourt_cms"], configure=declare)
    assert "both answer to `page_list`" in text
    assert "`request` that an attribute cannot give" in text
    assert "has an argument `type`" in text
