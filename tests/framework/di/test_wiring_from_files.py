from decimal import Decimal
from pathlib import Path

import pytest

CODE = """
    from __future__ import annotations
    import contextlib, enum
    from collections.abc import Sequence
    from dataclasses import dataclass
    from decimal import Decimal
    from pathlib import Path
    from typing import Annotated, Protocol
    from forecourt import Listed

    log = []

    class Mode(enum.Enum):
        FAST = "fast"
    class Rounding: ...
    @dataclass
    class Prices:
        currency: str = "EUR"
        rounding: Rounding | None = None
        rate: Decimal = Decimal(0)
        folder: Path | None = None
        mode: Mode | None = None
        def price(self, sku): return sku

    class Mailer:
        def send(self, subject, result=0): return subject
    class Sender(Protocol):
        def send(self, subject): ...
    @dataclass
    class Shop:
        sender: Sender
        steps: Annotated[Sequence[Rounding], Listed("shop_steps")]

    class Spy:
        def after_send(self, subject, result, **arguments): return f"{result}!"
    class NoSubject:
        def after_price(self, result, sku): ...
    class NoSubjectBefore:
        def before_price(self, sku): ...
    class Static:
        @staticmethod
        def after_price(subject, result, sku): return f"{result}/{sku}"
    class Async:
        async def before_price(self, subject): ...
    class Step:
        def __init__(self, shop: Shop): ...
        def run(self, startup): ...

    @contextlib.contextmanager
    def open_rounding():
        yield Rounding()
        log.append("closed")

    async def open_later():
        yield Rounding()
"""


def module(di):
    files = {"etc/module.toml": "", "shop.py": CODE, "etc/di.toml": di}
    return {f"modules/acme/{name}": text for name, text in files.items()}


def arguments(line):
    virtual = '[types.half_up]\nextends = "acme.shop:Rounding"\n'
    return module(f'{virtual}[types."acme.shop:Prices".arguments]\n{line}')


def plugin(subject, name):
    return module(f'types."acme.shop:{subject}".plugins.p.class = "acme.shop:{name}"')


def test_a_librarys_optional_parameter_needs_no_annotation_that_can_be_read(forecourt_app):
    app = forecourt_app(files=module('types."jinja2:Environment".arguments.autoescape = true'))
    assert app.get("jinja2:Environment").autoescape is True


def test_a_factory_that_python_cannot_describe_takes_the_declared_arguments(forecourt_app):
    di = """
        [types."sqlite3:Connection"]
        factory = "sqlite3:connect"
        arguments = { database = ":memory:" }
    """
    connection = forecourt_app(files=module(di)).get("sqlite3:Connection")
    assert connection.execute("select 1").fetchone() == (1,)
    connection.close()


def test_a_factory_may_be_a_context_manager_function(forecourt_app):
    app = forecourt_app(
        files=module('types."acme.shop:Rounding".factory="acme.shop:open_rounding"')
    )
    assert type(app.get("acme.shop:Rounding")).__name__ == "Rounding"
    app.close()
    assert __import__("acme.shop").shop.log == ["closed"]


def test_an_asynchronous_generator_is_no_factory(report):
    di = 'types."acme.shop:Rounding".factory = "acme.shop:open_later"'
    assert "is not a plain function" in report(files=module(di))


def test_values_that_toml_cannot_spell_are_made_from_text(forecourt_app):
    app = forecourt_app(files=arguments('rate = 0.19\nfolder = "var/x"\nmode = "fast"'))
    prices = app.get("acme.shop:Prices")
    assert (prices.rate, prices.folder, prices.mode.name) == (
        Decimal("0.19"),
        Path("var/x"),
        "FAST",
    )


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('currency = { conifg = "mode" }', "Did you mean `config`?"),
        (
            'currency = { config = "mode", default = "x" }',
            "takes a string, but it is given a table",
        ),
        ('currency = ["EUR"]', "takes a string, but it is given a list"),
        ('rounding = { objet = "half_up" }', "Did you mean `object`?"),
        ('rounding = { class = "acme.shop:Rounding" }', 'rounding = { object = "acme.shop:Round'),
        ('rounding = "half_up"', 'Write rounding = { object = "half_up" }.'),
        ('rate = "much"', "takes a Decimal, and 'much' is not one"),
        ('mode = "slow"', "Use one of: 'fast'."),
    ],
)
def test_an_argument_that_cannot_fit_its_parameter_is_reported(report, line, expected):
    assert expected in report(files=arguments(line))


def test_a_hook_for_all_arguments_fits_a_method_that_has_a_subject_of_its_own(forecourt_app):
    assert forecourt_app(files=plugin("Mailer", "Spy")).get("acme.shop:Mailer").send("Hi") == "Hi!"


def test_a_hook_may_be_static(forecourt_app):
    app = forecourt_app(files=plugin("Prices", "Static"))
    assert app.get("acme.shop:Prices").price("A") == "A/A"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("NoSubject", "Start them with: self, subject, result."),
        ("NoSubjectBefore", "Start them with: self, subject."),
        ("Async", "Write it with `def`"),
    ],
)
def test_a_hook_that_would_be_called_wrongly_is_reported(report, name, expected):
    assert expected in report(files=plugin("Prices", name))


@pytest.mark.parametrize(("wrong", "right"), [("router", "routers"), ("shop_step", "shop_steps")])
def test_a_misspelt_list_gets_a_warning(forecourt_app, wrong, right):
    di = f"""
        preferences."acme.shop:Sender" = "acme.shop:Mailer"
        types."acme.shop:Shop" = {{}}
        lists.{wrong}.mine.class = "acme.shop:Rounding"
    """
    (warning,) = forecourt_app(files=module(di)).bootstrap.warnings
    assert warning.cause == f"This hits nothing: nothing reads the list `{wrong}`."
    assert warning.fix == f"Did you mean `{right}`?"


def test_a_preference_that_lacks_a_method_of_its_interface_gets_a_warning(forecourt_app):
    di = 'preferences."acme.shop:Sender" = "acme.shop:Rounding"'
    (warning,) = forecourt_app(files=module(di)).bootstrap.warnings
    assert warning.cause == "acme.shop:Rounding stands for acme.shop:Sender, but lacks: send."


def test_preferences_among_virtual_names_cannot_form_a_cycle(report):
    text = report(files=module('[preferences]\nfirst = "second"\nsecond = "first"'))
    assert "Preferences form a cycle: first -> second -> first." in text


def test_a_start_up_step_that_wants_injection_is_reported(report):
    text = report(files=module('lists.startup.mine.class = "acme.shop:Step"'))
    assert "is made with no arguments, but it takes `shop`" in text


@pytest.mark.parametrize(
    ("name", "method"), [("routers", "match(self, request)"), ("middleware", "process(self, re")]
)
def test_a_router_or_middleware_that_cannot_be_called_is_reported(report, name, method):
    files = module(f'lists.{name}.mine.class = "acme.wrong:Wrong"')
    files["modules/acme/wrong.py"] = """
        class Wrong:
            def match(self): ...
            def process(self, request): ...
    """
    assert f"Write it as `def {method}" in report(files=files)


def test_a_replacement_in_a_test_may_be_a_reference(forecourt_app):
    app = forecourt_app(files=module(""))
    app.replace("acme.shop:Sender", "acme.shop:Mailer")
    assert app.get("acme.shop:Sender").send("Hi") == "Hi"


def test_a_later_factory_that_an_earlier_preference_hides_gets_a_warning(forecourt_app):
    files = module('preferences."acme.shop:Sender" = "acme.shop:Mailer"')
    files["etc/di.toml"] = 'types."acme.shop:Sender".factory = "acme.shop:Spy"\n'
    (warning,) = forecourt_app(files=files).bootstrap.warnings
    assert '"acme.shop:Sender" = "acme.shop:Sender" under [preferences]' in warning.fix
    files["etc/di.toml"] += 'preferences."acme.shop:Sender" = "acme.shop:Sender"'
    assert type(forecourt_app(files=files).get("acme.shop:Sender")).__name__ == "Spy"


@pytest.mark.parametrize("name", ["Config", "Request"])
def test_a_plugin_on_a_ready_made_object_gets_a_warning(forecourt_app, name):
    di = f'types."forecourt:{name}".plugins.spy.class = "acme.shop:Spy"'
    (warning,) = forecourt_app(files=module(di)).bootstrap.warnings
    assert warning.cause == f"This hits nothing: forecourt:{name} is handed over ready-made."


def test_a_plugin_on_a_class_that_refuses_a_plain_subclass_is_reported(report):
    files = module('types."acme.tagged:Tagged".plugins.spy.class = "acme.shop:Spy"')
    files["modules/acme/tagged.py"] = """
        class Tagged:
            def __init_subclass__(cls, tag): ...
            def send(self): ...
    """
    assert "acme.tagged:Tagged cannot have plugins" in report(files=files)


def test_a_front_controller_that_takes_no_request_is_reported(report):
    files = module('preferences."forecourt:FrontController" = "acme.front:Front"')
    files["modules/acme/front.py"] = "class Front:\n    def dispatch(self): ..."
    assert "Write it as `def dispatch(self, request)`." in report(files=files)
