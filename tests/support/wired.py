"""A small shop with something of every kind to explain."""

SHOP = {
    "modules/acme/etc/module.toml": 'secrets = ["shop.signing"]',
    "modules/acme/etc/config.toml": """
        [shop]
        signing = ""
        currency = "EUR"
        feed = ""
    """,
    "etc/env.toml": """
        [shop]
        signing = "s1gn"
        feed = "postgresql://ann:p@ss/word@db.test/shop"
    """,
    "modules/acme/__init__.py": '''
        """Sells things."""
        from forecourt import Lazy, Match, Request

        RAN = []

        class Prices:
            def __init__(self, currency: str = "EUR", rates: dict | None = None, digits: int = 2):
                RAN.append("prices")
            def of(self, sku): ...
            def all(self): ...

        class Cart:
            def __init__(self, request: Request): ...

        class Totals:
            def __init__(self, cart: Cart, prices: Lazy[Prices]): ...

        class Gateway:
            def __init__(self, password: str, stamp: str, url: str, options: dict): ...

        class Guard:
            def process(self, request, handler):
                RAN.append("middleware")
                return handler(request)

        class Stamp:
            def execute(self, event):
                RAN.append("observer")

        class Vanity:
            def match(self, request):
                from acme.controllers.frontend.product import View
                return Match(View, {"id": 42}) if request.path == "/deal" else None
    ''',
    "modules/acme/controllers/frontend/product.py": """
        from acme import RAN, Prices
        from forecourt import Action, Raw

        class View(Action):
            def __init__(self, prices: Prices):
                RAN.append("action")
            def execute(self, id: int = 0):
                return Raw("view")

        class Save(Action):
            methods = ("POST",)
            access = "acme.products"
            def execute(self): ...
    """,
    "modules/acme/etc/frontend/routes.toml": """
        front_name = "shop"
        [routes.save]
        path = "/products/<int:id>"
        action = "acme.controllers.frontend.product:Save"
    """,
    "modules/acme/etc/di.toml": """
        [types."acme:Prices".arguments]
        currency = { config = "shop.currency" }
        rates = { standard = 19 }
        [types."acme:Totals"]
        [types.wholesale]
        extends = "acme:Prices"
        lifetime = "transient"
        [types."acme:Gateway".arguments]
        password = "first-literal"
        stamp = { config = "shop.signing" }
        url = { config = "shop.feed" }
        options = { api_key = "nested-literal", retries = 3 }
        [areas.partner]
        front_name = "partner"
    """,
    "modules/acme/etc/frontend/di.toml": """
        [lists.routers]
        vanity = { class = "acme:Vanity", order = 25 }
        [lists.middleware]
        guard = { class = "acme:Guard" }
        spare = { class = "acme:Guard" }
    """,
    "modules/acme/etc/events.toml": """
        [send_response_before]
        stamp = { class = "acme:Stamp" }
    """,
    "modules/sale/etc/module.toml": 'depends = ["acme"]',
    "modules/sale/__init__.py": """
        from acme import Prices

        class SalePrices(Prices): ...
        class ClearancePrices(Prices): ...

        class Discount:
            def after_of(self, subject, result): ...
        class Audit:
            def before_all(self, subject): ...
    """,
    "modules/sale/etc/frontend/di.toml": """
        [preferences]
        "acme:Prices" = "sale:SalePrices"
        [types."acme:Prices".plugins]
        discount = { class = "sale:Discount", order = 20 }
        audit = { class = "sale:Audit", order = 10 }
    """,
    "etc/frontend/di.toml": """
        [preferences]
        "acme:Prices" = "sale:ClearancePrices"
        [types."acme:Prices".arguments]
        currency = "USD"
        rates = { reduced = 7 }
        [types."acme:Gateway".arguments]
        password = "second-literal"
        [lists.middleware]
        guard = { order = 5 }
        spare = { disabled = true }
    """,
}
SECRETS = ("s1gn", "p@ss", "ss/word", "first-literal", "second-literal", "nested-literal")
