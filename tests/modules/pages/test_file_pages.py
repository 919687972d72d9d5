import pytest

from forecourt import ConfigurationError, Inspector, Raw


@pytest.fixture
def site(forecourt_app):
    def make(pages, files=None, **options):
        own = {f"app/pages/{name}": text for name, text in pages.items()}
        return forecourt_app(files=own | (files or {}), modules=["forecourt_pages"], **options)

    return make


def answers(app, *paths):
    replies = [app.client.get(path) for path in paths]
    return [reply.text if reply.status_code == 200 else reply.status_code for reply in replies]


def test_one_saved_file_is_a_page(site):
    app = site({"index.html": "home", "docs/intro.html": "intro", "café/index.html": "café"})
    found = answers(app, "/", "/docs/intro", "/docs/intro/", "/caf%C3%A9", "/docs")
    assert found == ["home", "intro", "intro", "café", 404]
    assert app.client.get("/").content_type == "text/html; charset=utf-8"


def test_a_project_with_no_pages_folder_starts(site):
    assert answers(site({}), "/") == [404]


def test_a_file_beats_a_folders_index(site):
    assert answers(site({"docs.html": "file", "docs/index.html": "index"}), "/docs") == ["file"]


def test_a_literal_page_beats_a_parameter(site):
    pages = {
        "docs.html": "topic {{ topic }}",
        "docs.py": "def page(topic): return {'topic': topic}",
        "docs/intro.html": "literal",
        "docs/index.html": "contents",
    }
    found = answers(site(pages), "/docs/intro", "/docs/<b>", "/docs", "/docs/intro/more")
    assert found == ["literal", "topic &lt;b&gt;", "contents", 404]


def test_the_root_index_answers_only_the_root(site):
    app = site({"index.html": "home", "index.py": "def page(*rest): return {}", "a/b.html": ""})
    assert answers(app, "/", "/other", "/index", "/a", "/index.html") == ["home", *[404] * 4]


def test_a_page_without_parameters_does_not_answer_longer_paths(site):
    app = site({"a.html": "a", "b.html": "b", "b.py": "def page(): return {}"})
    assert answers(app, "/a/x", "/b/x", "/a//", "/b") == [404, 404, 404, "b"]


def test_segments_that_do_not_fit_go_to_the_next_router(site):
    code = """
    from decimal import Decimal
    def page(year: int, rate: Decimal | None = None):
        return {"text": repr((year, rate))}
    """

    def configure(setup):
        setup.route("/blog/<word>")(lambda word: Raw(f"route {word}"))

    app = site({"blog.html": "{{ text | safe }}", "blog.py": code}, configure=configure)
    assert answers(app, "/blog/03", "/blog/3/1.5") == ["(3, None)", "(3, Decimal('1.5'))"]
    assert answers(app, "/blog/x", "/blog/1e3") == ["route x", "route 1e3"]
    assert answers(app, "/blog", "/blog/3/nan", "/blog/3/snan", "/blog/1/2/3") == [404] * 4
    assert answers(app, f"/blog/{'9' * 5000}/1") == [404]


def test_pages_are_asked_before_the_other_routers(site):
    app = site({"a.html": "page"}, configure=lambda setup: setup.route("/a")(lambda: Raw("route")))
    assert answers(app, "/a") == ["page"]


def test_a_type_error_inside_the_function_is_a_500(site):
    app = site({"a.html": "", "a.py": "def page(x): return len(5)"})
    assert answers(app, "/a/1") == [500]


def test_services_and_the_request_are_injected_among_the_segments(site):
    code = """
    from __future__ import annotations
    from dataclasses import dataclass
    from forecourt import Config, Request

    @dataclass
    class Mode:
        config: Config

    data = {"a": "kept", "b": "replaced"}

    def page(first, mode: Mode, second: int, *rest, request: Request):
        return {"b": f"{first} {mode.config['mode']} {second} {len(rest)} {request.method}"}
    """
    app = site({"a.html": "{{ a }} {{ b }}", "a.py": code})
    assert answers(app, "/a/x/2/y/z") == ["kept x default 2 2 GET"]
    assert app.client.post("/a/x/2").text == "kept x default 2 0 POST"
    assert app.client.post("/a/x/2", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


def test_the_function_may_return_a_result_or_a_response(site):
    code = """
    from werkzeug.exceptions import NotFound
    from forecourt import Json, Response
    def page(kind):
        if kind == "missing":
            raise NotFound
        return {"json": Json([1]), "response": Response("r"), "text": "wrong"}[kind]
    """
    app = site({"a.html": "", "a.py": code})
    assert answers(app, "/a/json", "/a/response", "/a/missing", "/a/text") == ["[1]", "r", 404, 500]


def test_a_page_declares_methods_and_access_as_an_action_does(site):
    pages = {"a.html": "", "b.html": "b", "b.py": "methods = 'PUT'"}
    app = site(pages | {"c.html": "", "c.py": "access = 'authenticated'"})
    assert app.client.post("/a").status_code == 405
    assert app.client.put("/b").text == "b"
    assert answers(app, "/b", "/c") == [405, 401]


def test_what_a_template_does_to_its_data_is_not_seen_again(site):
    app = site({"a.html": "{% do seen.append(1) %}{{ seen }}", "a.py": "data = {'seen': []}"})
    assert answers(app, "/a", "/a") == ["[1]", "[1]"]


@pytest.mark.parametrize(
    "path",
    [
        *("/_layout", "/%5Flayout", "/_parts/nav", "/docs/_part", "/.draft", "/%2Edraft"),
        *("/docs/intro.py", "/docs/intro%2Epy", "/docs/intro.html", "/helper", "/helper.py"),
        *("/docs/../_layout", "/docs/%2e%2e/%2e%2e/secret", "/..%2Fsecret", "/docs\\_part"),
        *("/leak", "/linked/secret", "/docs/intro%00"),
    ],
)
def test_no_url_reaches_a_partial_a_source_or_what_is_outside(site, path):
    hidden = ("_layout.html", "_parts/nav.html", "docs/_part.html", ".draft.html")
    pages = dict.fromkeys(hidden, "SECRET") | {"docs/intro.html": "intro"}
    app = site(
        pages | dict.fromkeys(("docs/intro.py", "helper.py"), "# SECRET"),
        {"app/secret.html": "SECRET"},
    )
    (app.root / "app/pages/leak.html").symlink_to("../secret.html")
    (app.root / "app/pages/linked").symlink_to("..")
    reply = app.client.get(path)
    assert reply.status_code in (400, 404)
    assert "SECRET" not in reply.text


def test_folders_are_moved_and_mounted_and_a_theme_overrides_a_page(site):
    files = {
        "site/index.html": "{% include './_part.html' %}",
        "site/_part.html": "moved",
        "manual/index.html": "contents",
        "manual/a/b.html": "{% include 'pages::_part' %} b",
        "app/design/frontend/t/templates/pages/docs/index.html": "themed",
    }
    config = {"pages": {"dir": "site", "folders": {"/docs": "manual", "v/2": "manual"}}}
    app = site({}, files, config=config | {"view": {"themes": {"frontend": "t"}}})
    assert answers(app, "/", "/docs", "/docs/a/b", "/v/2") == [
        "moved",
        "themed",
        "moved b",
        "contents",
    ]


def test_the_default_layout_wraps_a_page_and_takes_its_title(site):
    pages = {"a.html": "{% set title = 'A & B' %}<p>text</p>"}
    html = site(pages, config={"view": {"layout": "forecourt::page"}}).client.get("/a").text
    assert "<title>A &amp; B</title>" in html
    assert "<p>text</p>" in html.partition("<main")[2]


def test_page_matched_names_the_template_and_can_change_it(site):
    seen = []

    def observer(event):
        seen.append((event.request.path, event.template))
        event.template = "pages::_other.html"

    pages = {"a.html": "a", "_other.html": "other"}
    app = site(pages, configure=lambda setup: setup.observe("page_matched", observer))
    assert answers(app, "/a", "/b") == ["other", 404]
    assert seen == [("/a", "pages::a.html")]


def test_developer_mode_picks_up_new_pages_and_edited_code(site):
    app = site({"a.html": "{{ n }}", "a.py": "data = {'n': 1}"}, config={"mode": "developer"})
    assert answers(app, "/a", "/b") == ["1", 404]
    (app.root / "app/pages/b.html").write_text("new")
    (app.root / "app/pages/a.py").write_text("data = {")
    assert "app/pages/a.py" in app.client.get("/a").text
    (app.root / "app/pages/a.py").write_text("data = {'n': 22}")
    assert answers(app, "/a", "/b") == ["22", "new"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_code_with_a_byte_order_mark_and_crlf_runs(site, encoding):
    app = site({"a.html": "{{ n }}", "a.py": "\ufeffdata = {\r\n'n': 'ü'}\r\n".encode(encoding)})
    assert answers(app, "/a") == ["ü"]


def test_start_up_reports_every_broken_page(site):
    code = {
        "a.py": "\nimport nothing_here",
        "b.py": "data = [1]",
        "c.py": "def page(names: list[str]): ...",
        "d.py": "from forecourt import Router\ndef page(router: Router): ...",
    }
    pages = code | {name.replace(".py", ".html"): "" for name in code}
    with pytest.raises(ConfigurationError) as raised:
        site(pages, config={"pages": {"folders": {"/x": "absent"}}}).client.get("/")
    text = str(raised.value)
    assert all(f"app/pages/{name}" in text for name in code)
    for part in ("line 2: import nothing_here", "must be a dict", "`*names`", "'absent'"):
        assert part in text


def test_routes_and_explain_name_the_page_without_running_it(site):
    inspector = site({"a.html": "", "a.py": "def page(n: int, m=''): 1 / 0"}).get(Inspector)
    (route,) = inspector.routes("frontend")
    assert (route["path"], route["target"]) == ("/a/<n>[/<m>]", "pages::a.html")
    (step,) = inspector.explain("/a/7")["routers"][0]["steps"]
    assert (step["outcome"], step["origin"]["file"]) == ("pages::a.html 7", "app/pages/a.html")


def test_no_container_in_data_carries_anything_to_the_next_request(site):
    code = "from collections import *\ndata = {'d': defaultdict(list), 't': ([],), 'q': deque()}"
    html = "{% for c in (d['k'], t[0], q) %}{% do c.append(1) %}{{ c | length }}{% endfor %}"
    assert answers(site({"a.html": html, "a.py": code}), "/a", "/a") == ["111", "111"]


def test_a_whole_number_is_written_in_ascii_digits(site):
    app = site({"a.html": "{{ n }}", "a.py": "def page(n: int): return {'n': n}"})
    assert answers(app, "/a/-03", "/a/%D9%A3", "/a/" + "9" * 101) == ["-3", 404, 404]


@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("access = False", "`access` must be"),
        ("access = ''", "`access` must be"),
        ("csrf_exempt = 'no'", "`csrf_exempt` must be"),
        ("methods = None", "`methods` must be"),
        ("from forecourt import *\ndef page(url: Lazy[Url]): ...", "the service itself"),
    ],
)
def test_a_rule_or_a_parameter_of_the_wrong_kind_stops_start_up(report, code, named):
    files = {"app/pages/a.html": "", "app/pages/a.py": code}
    assert named in report(files=files, modules=["forecourt_pages"])


@pytest.mark.parametrize("folder", ["nowhere", "", "app"])
def test_a_pages_folder_that_is_missing_or_holds_the_whole_site_stops_start_up(report, folder):
    files, config = {"app/templates/a.html": ""}, {"pages": {"dir": folder}}
    assert "pages.dir" in report(files=files, modules=["forecourt_pages"], config=config)


def test_code_that_no_visitor_would_reach_gets_a_warning(site):
    pages = {"lone.py": "", "_shared.py": "", "a.html": "", "a.py": "def page(request): ..."}
    pages |= {"index.html": "", "index.py": "def page(config): ..."}
    pages |= {"fine.html": "", "fine.py": "def page(slug): ..."}
    warned = {problem.origin.file for problem in site(pages).bootstrap.warnings}
    assert warned == {"app/pages/lone.py", "app/pages/a.py", "app/pages/index.py"}
