import pytest

CODE = {
    "modules/acme/etc/module.toml": "",
    "modules/acme/__init__.py": """
        from collections.abc import Mapping
        from typing import Annotated
        from forecourt import Listed

        class One: ...
        class Two: ...
        class Holder:
            def __init__(self, items: Annotated[Mapping[str, object], Listed("items")]):
                self.items = items
    """,
    "modules/acme/etc/di.toml": """
        [lists.items]
        x = { class = "acme:One", order = 10 }
        y = { class = "acme:One" }
        z = { class = "acme:One", order = 90 }
    """,
}


def project(change):
    return CODE | {"etc/di.toml": f"[lists.items]\n{change}"}


@pytest.mark.parametrize(
    ("change", "order"),
    [
        ("", "xyz"),
        ('a = { class = "acme:One" }', "xayz"),
        ("x.order = 99", "yzx"),
        ("y.disabled = true", "xz"),
        ('z.before = "x"', "zxy"),
        ('x.after = "z"', "yzx"),
        ('z.before = "y"\ny.order = 1', "zyx"),
        ('z.before = "absent"', "xyz"),
        ('z.before = "x"\nx.disabled = true', "yz"),
    ],
)
def test_a_later_file_changes_an_entry_by_name(forecourt_app, change, order):
    assert "".join(forecourt_app(files=project(change)).get("acme:Holder").items) == order


def test_another_class_needs_replace(forecourt_app, report):
    assert "add `replace = true`" in report(files=project('x.class = "acme:Two"'))
    app = forecourt_app(files=project('x = { class = "acme:Two", replace = true }'))
    assert type(app.get("acme:Holder").items["x"]).__name__ == "Two"


def test_a_new_entry_needs_a_class(report):
    assert "`xx` has no `class`" in report(files=project("xx.order = 1"))


def test_disabling_nothing_is_a_warning(forecourt_app):
    (warning,) = forecourt_app(files=project("xx.disabled = true")).bootstrap.warnings
    assert warning.fix == "Did you mean `x`?"


def test_before_and_after_cannot_go_round(report):
    assert "form a cycle among: x, y" in report(files=project('x.after = "y"\ny.after = "x"'))
