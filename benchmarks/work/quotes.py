"""A price is quoted by four shared objects and four that live for one request."""

import json

from benchmarks.exchange import Call


class Rates:
    vat = 19


class Catalog:
    def price(self, id: int) -> int:
        return id * 100


class Taxes:
    def __init__(self, rates: Rates) -> None:
        self.rates = rates


class Prices:
    def __init__(self, catalog: Catalog, taxes: Taxes) -> None:
        self.catalog = catalog
        self.taxes = taxes

    def gross(self, id: int) -> int:
        return self.catalog.price(id) * (100 + self.taxes.rates.vat) // 100


class Visit:
    def __init__(self) -> None:
        self.quotes = 0


class Basket:
    def __init__(self, visit: Visit, prices: Prices) -> None:
        self.visit = visit
        self.prices = prices


class Journal:
    def __init__(self, visit: Visit) -> None:
        self.visit = visit


class Quotes:
    def __init__(self, basket: Basket, journal: Journal, catalog: Catalog) -> None:
        self.basket = basket
        self.journal = journal
        self.catalog = catalog

    def quote(self, id: int) -> dict[str, int]:
        # `quotes` is 1 only if both hold the same Visit, and no other request has had it.
        self.journal.visit.quotes += 1
        return {"id": id, "price": self.basket.prices.gross(id), "quotes": self.basket.visit.quotes}


SHARED = (Rates, Catalog, Taxes, Prices)
PER_REQUEST = (Visit, Basket, Journal, Quotes)


def call(number: int) -> Call:
    right = {"id": number, "price": number * 119, "quotes": 1}
    return Call(f"/quotes/{number}", lambda answer: json.loads(answer.body) == right)
