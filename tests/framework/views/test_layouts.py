import re

import pytest

from forecourt import ConfigurationError, Layouts
from support.server import forecourt

NAME = {"@templates/name.html": "{{ name }}"}


def blocks(*names, parent="content", **fields):
    extra = "".join(f"{key} = {value!r}\n" for key, value in fields.items())
    return "".join(
        f"[blocks.{name}]\nparent = '{parent}'\ntemplate = 'acme::name'\n"
        f"arguments = {{ name = '{name}' }}\n{extra}"
        for name in names
    )


def shown(app, **query):
    return app.text("/layout", **query).split()


def module(name, layout, after=""):
    return {
        f"modules/{name}/etc/module.toml": f"after = {after.split()}",
        f"modules/{name}/view/frontend/layout/default.toml": layout,
    }


def test_a_page_takes_the_handle_of_its_action_however_that_is_reached(views):
    files = {
        "modules/acme/etc/frontend/routes.toml": """
            front_name = "shop"
            routes.brand = { path = "/brand", action = "acme.controllers.frontend.cart:Brand" }
        """,
        "modules/acme/etc/frontend/di.toml": """
            [preferences]
            "acme.controllers.frontend.cart:AddItem" = "acme.controllers.frontend.cart:Better"
        """,
        "modules/acme/controllers/frontend/cart.py": """
            from forecourt import Action, Forward, Head, Layout
            class AddItem(Action):
                def execute(self): return Layout()
            class Better(AddItem): ...
            class Brand(AddItem): ...
            class Index(Action):
                def execute(self): return Forward(AddItem)
            class Own(Action):
                def __init__(self, head: Head): head.add_handle("b")
                def execute(self): return Layout(handle="a", status=201).add_handle("c", "none")
        """,
        "@layout/default.toml": blocks("all", order=1),
        "@layout/shop.cart.add_item.toml": blocks("add"),
        "@layout/shop.cart.brand.toml": blocks("brand"),
        "@layout/shop.cart.own.toml": blocks("own"),
        **{f"@layout/{name}.toml": blocks(name) for name in "abc"},
    }
    app = views(NAME | files)
    assert app.text("/shop/cart/add_item") == app.text("/shop/cart") == "all\nadd"
    assert app.text("/brand") == "all\nbrand"
    reply = app.client.get("/shop/cart/own")
    assert (reply.status_code, reply.text.split()) == (201, ["all", "a", "b", "c"])


def test_a_later_file_moves_changes_and_disables_a_block_by_name(views):
    theme = """
    blocks.a.parent = "footer"
    blocks.b.arguments.name = "changed"
    blocks.c.disabled = true
    """
    own = blocks("a", "b", "c") + blocks("inside", parent="c")
    app = views(NAME | {"@layout/default.toml": own, "~t/layout/default.toml": theme})
    assert shown(app, theme="t") == ["changed", "a"]
    assert shown(app) == ["a", "b", "c"]


def test_before_holds_when_its_target_arrives_by_a_later_move(views):
    own = (
        blocks("badge", before="x", order=99) + blocks("a") + blocks("x", parent="header", order=1)
    )
    move = "blocks.x.parent = 'content'"
    app = views(NAME | {"@layout/default.toml": own, "~t/layout/default.toml": move})
    assert shown(app) == ["x", "a", "badge"]
    assert shown(app, theme="t") == ["badge", "x", "a"]


def test_containers_wrap_their_children_and_blocks_place_theirs(views):
    layout = """
    containers.box = { parent = "content", tag = "section", class = 'a "b"' }
    containers.empty = { parent = "content", tag = "nav" }
    blocks.frame = { parent = "box", template = "acme::frame" }
    """
    files = {
        "@layout/default.toml": layout + blocks("a", "b", parent="frame"),
        "@templates/frame.html": "{{ children('b') }}|{{ children('a') }}",
    }
    assert views(NAME | files).text("/layout") == '<section class="a &#34;b&#34;">b|a</section>'


def test_a_blocks_model_is_injected_for_each_request(views):
    files = {
        "modules/acme/__init__.py": """
            from dataclasses import dataclass
            from forecourt import Request
            @dataclass
            class Model:
                request: Request
        """,
        "@layout/default.toml": """
            blocks.a = { parent = "content", template = "acme::a", model = "acme:Model" }
            blocks.b = { parent = "content", template = "acme::b", arguments.seen = [] }
        """,
        "@templates/a.html": "{{ model.request.args.x }}",
        "@templates/b.html": "{% do seen.append(x) %}{{ seen | join }}{{ model }}",
    }
    app = views(files)
    assert [shown(app, x="1"), shown(app, x="2")] == [["1", "1"], ["2", "2"]]


def test_visitors_text_stays_text_in_blocks_titles_and_the_head(views):
    text = """{{ x }}{{ head.meta("description", x) }}{{ head.link("canonical", x) }}"""
    layout = "blocks.a = { parent = 'content', template = 'acme::a' }"
    app = views({"@layout/default.toml": layout, "@templates/a.html": text})
    hostile = '"></title><script>{{ 7 * 7 }}'
    html = app.text("/page", x=hostile, title=hostile)
    assert "<script" not in html
    assert html.count("&#34;&gt;&lt;/title&gt;&lt;script&gt;{{ 7 * 7 }}") == 4


def test_the_head_has_each_asset_once_in_order_and_what_blocks_add(views):
    layout = """
    title = "Shop"
    meta = { robots = "index", "og:type" = "website" }
    assets.late = { file = "acme::late.css" }
    assets.font = { file = "acme::a.WOFF2?v=1", before = "late" }
    assets.icon.disabled = true
    blocks.a = { parent = "content", template = "acme::a" }
    """
    block = """
    {% do assets.add("acme::a.js"), assets.add("acme::late.css"), assets.add("acme::a.js") %}
    {% do assets.add("/own", "module"), head.meta("robots", "") %}
    {% do head.link("canonical", "/old"), head.link("canonical", "/new") %}
    {% do head.link("alternate", "/de", hreflang="de") %}
    """
    html = views({"@layout/default.toml": layout, "@templates/a.html": block}).text("/page")
    head = re.sub(r"/static/v\w+/frontend/_base/en/", "", html.partition("\n</head>")[0])
    assert head.splitlines()[5:] == [
        "<title>Shop</title>",
        '<meta property="og:type" content="website">',
        '<link rel="canonical" href="/new">',
        '<link rel="alternate" href="/de" hreflang="de">',
        '<link rel="stylesheet" href="forecourt/css/base.css">',
        '<link rel="preload" href="acme/a.WOFF2?v=1" as="font" type="font/woff2" crossorigin>',
        '<link rel="stylesheet" href="acme/late.css">',
        '<script src="acme/a.js" defer></script>',
        '<script src="/own" type="module"></script>',
    ]


def test_a_template_that_extends_the_shell_gets_the_default_layout(views):
    page = """{% extends "forecourt::page.html" %}{% set title = "Own" %}
    {% block content %}body{{ assets.add("/a.js") }}{% endblock %}"""
    files = {"@layout/default.toml": blocks("menu", parent="header"), "app/templates/a.html": page}
    html = views(NAME | files).render("a", locale="ar-eg")
    assert re.search(r"(?s)<title>Own<.*/a\.js.*</head>.*<header.*menu.*<main.*body", html)
    assert '<html lang="ar-EG" dir="rtl">' in html


def test_the_tree_is_computed_once_and_made_up_handles_take_no_memory(views):
    app = views(NAME | {"@layout/a.toml": blocks("a")})
    assert {app.text("/layout", handles=["a", f"x{n}"]) for n in range(20)} == {"a"}
    assert app.get(Layouts)._trees.cache_info().misses == 1


def test_developer_mode_picks_up_an_edited_layout(views):
    app = views(NAME | {"@layout/default.toml": blocks("a")}, mode="developer")
    assert shown(app) == ["a"]
    (app.root / "modules/acme/view/frontend/layout/default.toml").write_text(blocks("b"))
    assert shown(app) == ["b"]


def test_a_block_with_no_such_parent_is_reported_once_by_check_with_its_file(views, capfd):
    files = {
        "@layout/default.toml": blocks("lost", parent="contnet"),
        "@layout/a.toml": blocks("a"),
        "~t/theme.toml": "",
    }
    app = views(NAME | files)
    assert shown(app, handles="a") == ["a"]
    assert capfd.readouterr().err == ""
    checked = forecourt(app.root, "check")
    output = checked.stdout + checked.stderr
    assert output.count("its parent `contnet` does not exist") == 1
    assert "modules/acme/view/frontend/layout/default.toml  blocks.lost.parent" in output
    assert "Did you mean `content`?" in output


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ("blocks.absent.disabled = true", "this hits nothing"),
        ("blocks.a.template = 'acme::name'", "it has no parent"),
        ("blocks.a = { parent = 'content', template = 'acme::b' }", "no template 'acme::b'"),
        ("assets.a.file = 'acme::a.css'", "no asset 'acme::a.css'"),
        ("assets.a.order = 1", "this hits nothing"),
    ],
)
def test_a_likely_slip_is_a_warning(views, layout, cause):
    (warning,) = views(NAME | {"@layout/default.toml": layout}).bootstrap.warnings
    assert cause in warning.cause


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"@layout/a.toml": blocks("a", parent="b") + blocks("b", parent="a")}, "a -> b -> a"),
        ({"@layout/a.toml": blocks("a", before="b") + blocks("b", before="a")}, "form a cycle"),
        ({"@layout/a.toml": blocks("a", model="acme:Absent")}, "acme:Absent does not exist"),
        ({"@layout/a.toml": blocks("a", model="forecourt:Router")}, "is abstract"),
        ({"@layout/a.toml": blocks("a", parnet="b")}, "Did you mean `parent`?"),
        ({"@layout/a.toml": blocks("content")}, "of a block and of a container"),
        ({"@layout/a.toml": "assets.a.file = '/fonts'"}, "Give its `kind`"),
        (module("one", blocks("a", order=1)) | module("two", blocks("a", order=2)), "Conflict"),
    ],
)
def test_a_broken_layout_is_a_start_up_error(views, files, cause):
    with pytest.raises(ConfigurationError) as raised:
        views(NAME | files).client.get("/")
    assert cause in str(raised.value)


def test_a_later_module_or_a_theme_settles_a_conflict(views):
    first = NAME | module("one", blocks("a", order=1) + blocks("b"))
    assert shown(views(first | module("two", "blocks.a.order = 99", "one"))) == ["b", "a"]
    theme = {"~t/layout/default.toml": "blocks.a.order = 1"}
    assert shown(views(first | module("two", "blocks.a.order = 99") | theme, "t")) == ["a", "b"]


@pytest.mark.parametrize(
    ("handle", "meant"),
    [
        ("shop.product.veiw", "shop.product.view"),
        ("shop.products.view", "shop.product.view"),
        ("shop_product_view", "shop.product.view"),
        ("defualt", "default"),
        ("shop.product", "shop.product.index"),
        ("shop.product.view", None),
        ("shop.product.list", None),
        ("wide", None),
    ],
)
def test_a_layout_file_whose_name_just_misses_an_action_is_pointed_out(views, handle, meant):
    action = "from forecourt import Action\nclass View(Action):\n    def execute(self): ..."
    action += "\nclass Index(View): ..."
    files = {
        "modules/acme/etc/frontend/routes.toml": 'front_name = "shop"',
        "modules/acme/controllers/frontend/product.py": action,
        f"@layout/{handle}.toml": 'title = "A"',
    }
    found = [(p.severity, p.cause.rpartition(". ")[2]) for p in views(files).bootstrap.warnings]
    assert found == ([("note", f"Did you mean `{meant}.toml`?")] if meant else [])
