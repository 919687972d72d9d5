import pytest

SHOP = {
    "modules/acme/etc/module.toml": "",
    "modules/acme/__init__.py": "",
    "modules/acme/cart.py": """
        from __future__ import annotations
        from dataclasses import dataclass
        from typing import TYPE_CHECKING, Protocol
        from forecourt import Request
        if TYPE_CHECKING:
            from decimal import Context

        class Tax(Protocol): ...
        class Vat:
            def __init__(self, rate: int = 19):
                raise AssertionError("The checks construct nothing.")
        class Zero: ...
        class Double:
            def after_amount(self, subject, result): ...

        @dataclass
        class Cart:
            request: Request
        @dataclass
        class Totals:
            cart: Cart
            def amount(self): ...
        @dataclass
        class Hen:
            egg: Egg
        @dataclass
        class Egg:
            hen: Hen
        @dataclass
        class Rounder:
            context: Context
        @dataclass
        class Bill:
            tax: Tax
        class Job:
            def __init__(self, totals: Totals): ...
            def execute(self): ...
    """,
}


def shop(di, **others):
    return SHOP | {"modules/acme/etc/di.toml": di} | others


def test_a_shared_object_that_needs_the_request_is_drawn_down_to_it(report):
    assert report(files=shop('types."acme.cart:Totals".lifetime = "area"')) == (
        "Found 1 problem.\n\n"
        'acme.cart:Totals is declared lifetime = "area", '
        "but it needs an object that lives for one request.\n"
        '  acme.cart:Totals    modules/acme/etc/di.toml  types."acme.cart:Totals".lifetime\n'
        "  └─ cart: acme.cart:Cart\n"
        "     └─ request: forecourt:Request\n"
        "Remove `lifetime` and it will be built for each request, "
        "or pass the cart to its methods.\n"
        "Areas: global, frontend"
    )


@pytest.mark.parametrize("start", ["Hen", "Egg"])
def test_a_cycle_is_drawn_as_a_cycle(report, start):
    assert (
        "acme.cart:Egg needs itself: the dependencies form a cycle.\n"
        f'  modules/acme/etc/di.toml  types."acme.cart:{start}"\n'
        "  acme.cart:Egg\n"
        "  └─ hen: acme.cart:Hen\n"
        "     └─ egg: acme.cart:Egg  (again)\n"
        "Break it by taking one of them lazily, as in `egg: Lazy[Egg]`."
    ) in report(files=shop(f'[types."acme.cart:{start}"]'))


def test_an_annotation_under_type_checking_is_reported(report):
    text = report(files=shop('[types."acme.cart:Rounder"]'))
    assert "`context` of acme.cart:Rounder cannot be evaluated" in text
    assert "TYPE_CHECKING" in text


def test_a_missing_preference_is_drawn_from_the_file_that_names_the_class(report):
    text = report(files=shop('[types."acme.cart:Bill"]'))
    assert 'types."acme.cart:Bill"\n  └─ tax: acme.cart:Tax\nAdd "acme.cart:Tax" = ' in text


def test_a_class_that_only_one_area_can_build_may_be_named_globally(forecourt_app):
    area = {"etc/frontend/di.toml": 'preferences."acme.cart:Tax" = "acme.cart:Vat"'}
    assert forecourt_app(files=shop('[types."acme.cart:Bill"]', **area)).bootstrap.warnings == ()


@pytest.mark.parametrize(
    ("di", "words"),
    [
        ('types."acme.cart:Vat".arguments.rait = 7', "Did you mean `rate`?"),
        ('types."acme.cart:Vat".arguments.rate = "7"', "takes a whole number"),
        ('types."acme.cart:Vat".arguments.rate.config = "mod"', "Did you mean `mode`?"),
        ('types."acme.cart:Vat".lifetime = "requets"', "Did you mean `request`?"),
        ('types."acme.cart:Bill".arguments.tax = "acme.cart:Vat"', "{ object = "),
        ('types."acme.cart:Bill".arguments.tax.object = "vat"', "no virtual type `vat`"),
        ('types."acme.cart.Vat" = {}', 'Write it as "acme.cart:Vat"'),
        ('types.a.extends = "b"\ntypes.b.extends = "a"', "Virtual types form a cycle"),
        ('lists.routers.mine.class = "acme.cart:Zero"', "has no method `match`"),
        ('lists.commands.job.class = "acme.cart:Job"', "runs where there is no request"),
        (
            '[preferences]\n"acme.cart:Vat" = "acme.cart:Zero"\n"acme.cart:Zero" = "acme.cart:Vat"',
            "Preferences form a cycle",
        ),
    ],
)
def test_a_wiring_mistake_is_one_error_with_its_file(report, di, words):
    text = report(files=shop(di))
    assert words in text
    assert text.startswith("Found 1 problem.")
    assert "modules/acme/etc/di.toml" in text


@pytest.mark.parametrize(
    "di",
    [
        'preferences."acme.cart:Vat" = "acme.cart:Zero"',
        'types."acme.cart:Totals".plugins.double.class = "acme.cart:Double"',
        'types."forecourt_pages:Anything".lifetime = "area"',
    ],
)
def test_what_hits_nothing_is_a_warning(forecourt_app, di):
    (warning,) = forecourt_app(files=SHOP | {"etc/di.toml": di}).bootstrap.warnings
    assert "hits nothing" in warning.cause


def test_a_modules_area_file_over_the_projects_global_one_is_a_warning(forecourt_app):
    files = SHOP | {
        "etc/di.toml": 'types."acme.cart:Vat".arguments.rate = 1',
        "modules/acme/etc/frontend/di.toml": 'types."acme.cart:Vat".arguments.rate = 2',
    }
    (warning,) = forecourt_app(files=files).bootstrap.warnings
    assert "overrides the project's global" in warning.cause


def test_two_spellings_of_a_class_are_one_key(forecourt_app):
    files = SHOP | {
        "modules/acme/__init__.py": "from acme.cart import Tax, Zero",
        "modules/acme/etc/di.toml": 'preferences."acme.cart:Tax" = "acme.cart:Vat"',
        "etc/di.toml": 'preferences."acme:Tax" = "acme:Zero"',
    }
    assert type(forecourt_app(files=files).get("acme.cart:Bill").tax).__name__ == "Zero"
