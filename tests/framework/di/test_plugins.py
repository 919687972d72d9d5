import inspect
from typing import Protocol

import pytest

from forecourt import Request


class Prices(Protocol):
    def price(self, sku, *, amount=1): ...


class Retail:
    """Shop prices."""

    def price(self, sku: str, *, amount: int = 1) -> list:
        """The price."""
        return [f"{amount} {sku}"]

    def twice(self):
        return self.price("own", amount=2)


def marker(name):
    class Marker:
        def before_price(self, subject, sku):
            return {"sku": f"{sku}>{name}"}

        def after_price(self, subject, result):
            return [*result, name]

    return Marker


class Through:
    def around_price(self, subject, proceed):
        return proceed()


def base(setup):
    setup.preference(Prices, Retail)
    setup.plugin(Prices, marker("a"), name="a", order=10)
    setup.plugin(Retail, marker("b"), name="b", order=30)


@pytest.mark.parametrize("order", [None, 5, 20, 40])
def test_plugins_are_an_onion_whatever_around_is_added(forecourt_app, order):
    def configure(setup):
        base(setup)
        if order:
            setup.plugin(Prices, Through, order=order)

    assert forecourt_app(configure=configure).get(Prices).price("x") == ["1 x>a>b", "b", "a"]


def test_plugins_reach_subclasses_virtual_types_and_calls_on_self(forecourt_app):
    class Sale(Retail): ...

    app = forecourt_app(configure=lambda setup: (base(setup), setup.type("v", extends=Retail)))
    assert app.get(Sale).twice() == app.get("v").twice() == ["2 own>a>b", "b", "a"]
    assert Retail().twice() == ["2 own"]


def test_around_changes_arguments_for_inner_plugins_only(forecourt_app):
    class Bulk:
        def around_price(self, subject, proceed, amount):
            return proceed(amount=amount * 12)

        def after_price(self, subject, result, amount):
            return [*result, amount]

    app = forecourt_app(configure=lambda setup: setup.plugin(Retail, Bulk))
    assert app.get(Retail).price("x", amount=2) == ["24 x", 2]


def test_an_area_can_disable_a_global_plugin(forecourt_app):
    def configure(setup):
        base(setup)
        setup.plugin(Prices, None, name="a", disabled=True, area="frontend")

    app = forecourt_app(configure=configure)
    assert app.get(Prices).price("x") == ["1 x>b", "b"]
    assert app.get(Prices, "global").price("x") == ["1 x>a>b", "b", "a"]


def test_an_intercepted_object_is_still_itself(forecourt_app):
    prices = forecourt_app(configure=base).get(Prices)
    assert isinstance(prices, Retail)
    assert (prices.__doc__, prices.price.__doc__) == ("Shop prices.", "The price.")
    assert inspect.signature(prices.price) == inspect.signature(Retail().price)


def test_a_plugin_that_needs_the_request_leaves_its_subject_shared(forecourt_app):
    class Personal:
        def __init__(self, request: Request):
            self.request = request

        def after_price(self, subject, result):
            return self.request.path

    app = forecourt_app(configure=lambda setup: setup.plugin(Retail, Personal))
    prices = app.get(Retail)
    for path in ("/a", "/b"):
        with app.bootstrap.object_manager("frontend").scope(request=Request({"PATH_INFO": path})):
            assert prices.price("x") == path


def test_a_hook_for_what_does_not_exist_is_an_error(report):
    class Careless:
        def after_prise(self, subject, result): ...
        def before_price(self, subject, ammount): ...

    text = report(configure=lambda setup: setup.plugin(Retail, Careless))
    assert "Did you mean `after_price`?" in text
    assert "Did you mean `amount`?" in text


def test_a_plugin_on_what_a_factory_makes_is_an_error(report):
    def configure(setup):
        setup.factory(Retail, lambda: Retail())
        setup.plugin(Retail, Through)

    assert "a factory makes it" in report(configure=configure)
