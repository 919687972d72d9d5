"""An order of ten lines is checked and added up. No two requests have the same body."""

import json
from decimal import Decimal
from typing import Annotated

from msgspec import Meta, Struct

from benchmarks.exchange import Call


class Line(Struct, forbid_unknown_fields=True):
    sku: Annotated[str, Meta(min_length=1, max_length=32)]
    quantity: Annotated[int, Meta(ge=1, le=1000)]
    price: Decimal


class Order(Struct, forbid_unknown_fields=True):
    customer: Annotated[str, Meta(min_length=1, max_length=100)]
    lines: Annotated[list[Line], Meta(min_length=1, max_length=100)]


class Body(Struct, forbid_unknown_fields=True):
    """What the peers decode. Forecourt makes its like from the method's parameters."""

    order: Order


class Receipt(Struct):
    customer: str
    total: Decimal


class Orders:
    def place(self, order: Order) -> Receipt:
        total = sum((line.price * line.quantity for line in order.lines), Decimal())
        return Receipt(order.customer, total)


def call(number: int) -> Call:
    lines = [{"sku": f"SKU-{n}", "quantity": n, "price": "19.90"} for n in range(1, 11)]
    body = json.dumps({"order": {"customer": f"c{number}", "lines": lines}}).encode()
    right = {"customer": f"c{number}", "total": "1094.50"}
    return Call(
        "/rest/V1/orders", lambda answer: json.loads(answer.body) == right, body, "application/json"
    )
