from __future__ import annotations

import http.client
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

import pytest

from forecourt import ConfigurationError, Factory, Lazy, ObjectManager

T = TypeVar("T")


class Clock: ...


class Prices(Protocol):
    def price(self) -> int: ...


class Retail(Prices):
    def __init__(self, currency: str = "EUR", rates: dict | None = None):
        self.currency, self.rates = currency, rates

    def price(self):
        return 10


class Sale(Retail): ...


@dataclass
class Till:
    prices: Prices


def wired(forecourt_app, configure=lambda setup: None):
    return forecourt_app(configure=configure).bootstrap.object_manager("frontend")


def test_dataclasses_keyword_only_parameters_and_generic_bases(forecourt_app):
    class Holder(Generic[T]):
        def __init__(self, *, held: T):
            self.held = held

    class ClockHolder(Holder[Clock]): ...

    @dataclass
    class Shop:
        clock: Clock
        tags: list[str] = field(default_factory=list)

    objects = wired(forecourt_app)
    assert objects.get(Shop) == Shop(objects.get(Clock), [])
    assert objects.get(ClockHolder).held is objects.get(Clock)
    assert objects.get(Holder[Clock]).held is objects.get(Clock)


def test_modules_with_a_class_of_the_same_name_get_their_own(forecourt_app):
    code = """
        from __future__ import annotations
        from typing import Optional
        class Config: ...
        class User:
            def __init__(self, config: Config, other: Optional["Config"] = None):
                self.kinds = {type(config), type(other)}
    """
    files = {f"modules/{name}/__init__.py": code for name in ("m_a", "m_b")}
    app = forecourt_app(files=files | {f"modules/{n}/etc/module.toml": "" for n in ("m_a", "m_b")})
    for name in ("m_a", "m_b"):
        assert app.get(f"{name}:User").kinds == {type(app.get(f"{name}:Config"))}


def test_preferences_chain_and_arguments_reach_subclasses(forecourt_app):
    def configure(setup):
        setup.preference(Prices, Retail)
        setup.preference(Retail, Sale, area="frontend")
        setup.type(Retail, arguments={"currency": {"config": "mode"}})

    objects = wired(forecourt_app, configure)
    assert objects.get(Till).prices is objects.get(Sale)
    assert objects.get(Sale).currency == "default"


def test_table_arguments_merge_by_area(forecourt_app):
    def configure(setup):
        setup.area("other")
        setup.type(Retail, arguments={"rates": {"a": 1, "c": {"literal": {"object": "x"}}}})
        setup.type(Retail, arguments={"rates": {"b": 2, "c": {"remove": True}}}, area="frontend")

    app = forecourt_app(configure=configure)
    assert app.get(Retail).rates == {"a": 1, "b": 2}
    assert app.get(Retail, "other").rates == {"a": 1, "c": {"object": "x"}}


def test_a_virtual_type_is_another_object_of_its_class(forecourt_app):
    def configure(setup):
        setup.type(Retail, arguments={"rates": {"a": 1}})
        setup.type("usd", extends=Retail, arguments={"currency": "USD", "rates": {"b": 2}})
        setup.type(Till, arguments={"prices": {"object": "usd"}})

    objects = wired(forecourt_app, configure)
    assert vars(objects.get(Till).prices) == {"currency": "USD", "rates": {"a": 1, "b": 2}}
    assert objects.get(Retail).currency == "EUR"


def test_an_optional_is_none_only_when_nothing_provides_it(forecourt_app):
    @dataclass
    class Maybe:
        prices: Prices | None = None
        clock: Clock | None = None

    @dataclass
    class Miswired:
        till: Till | None = None

    objects = wired(forecourt_app)
    assert objects.get(Maybe) == Maybe(None, objects.get(Clock))
    with pytest.raises(ConfigurationError, match="Prices is abstract"):
        objects.get(Miswired)


def test_another_librarys_class_needs_a_declaration(forecourt_app):
    with pytest.raises(ConfigurationError, match="another library's class"):
        wired(forecourt_app).get(http.client.HTTPMessage)
    objects = wired(forecourt_app, lambda setup: setup.type(http.client.HTTPMessage))
    assert objects.get(http.client.HTTPMessage).items() == []


@dataclass
class Order:
    number: int


@dataclass
class Invoice:
    order: Order
    prices: Retail
    currency: str


def test_a_factory_makes_new_objects_and_keeps_arguments_from_nested_ones(forecourt_app):
    @dataclass
    class Billing:
        make: Factory[Invoice]

    objects = wired(forecourt_app, lambda setup: setup.type(Billing))
    first, second = (objects.get(Billing).make(order=Order(1), currency="USD") for _ in "ab")
    assert first is not second
    assert (first.currency, first.prices.currency) == ("USD", "EUR")
    assert objects.create(Invoice, order=Order(1), currency="USD") == first


def test_a_factory_function_can_take_the_manager_and_its_service_id(forecourt_app):
    def make(objects: ObjectManager, service_id: str):
        return service_id, objects.get(Clock)

    objects = wired(forecourt_app, lambda setup: setup.factory("pair", make))
    assert objects.get("pair") == ("pair", objects.get(Clock))


@dataclass
class Hen:
    egg: Lazy[Egg]


@dataclass
class Egg:
    hen: Hen


def test_lazy_breaks_a_cycle(forecourt_app):
    hen = wired(forecourt_app, lambda setup: setup.type(Hen)).get(Hen)
    assert hen.egg().hen is hen


def test_a_long_chain_is_planned_without_recursion(forecourt_app):
    def configure(setup):
        setup.type("link0", extends=Retail)
        for n in range(1, 1200):
            setup.type(f"link{n}", extends=Till, arguments={"prices": {"object": f"link{n - 1}"}})

    assert wired(forecourt_app, configure).get("link2").prices.prices.currency == "EUR"
