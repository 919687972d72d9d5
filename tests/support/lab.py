"""A service with every kind of type, and a project that offers it."""

import enum
import os
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal
from uuid import UUID

import msgspec
from lxml import etree
from msgspec import UNSET, Meta, UnsetType
from werkzeug.exceptions import NotFound

from forecourt import Identity, SiteContext
from forecourt.testing import TestApplication
from forecourt.testing.application import write_files
from forecourt_webapi import SearchCriteria, SearchResult, ServiceError
from support.server import INDEX


class Colour(enum.Enum):
    RED = "red"
    DARK_BLUE = "dark blue"


class Level(enum.IntEnum):
    LOW = 1
    HIGH = 2


class Line(msgspec.Struct, rename="camel"):
    sku: Annotated[str, Meta(min_length=1, max_length=8)]
    unit_price: Decimal
    count: Annotated[int, Meta(gt=0)] = 1


@dataclass
class Order:
    """What was bought.

    Attributes:
        note: For the courier.
    """

    lines: list[Line]
    note: str | None = None
    labels: dict[str, str] = field(default_factory=dict)

    def __post_init__(self):
        if self.note == "forbidden":
            raise ValueError("Write another note.")


@dataclass
class Sample:
    text: str
    whole: int
    real: float
    flag: bool
    money: Decimal
    day: date
    moment: datetime
    id: UUID
    blob: bytes
    colour: Colour
    level: Level
    mode: Literal["on", "off"]
    maybe: str | None
    words: list[str]
    holes: list[int | None]
    grid: list[list[int]]
    table: dict[str, list[Line]]
    lines: list[Line] | None
    options: dict[str, bool | None] | None = None


@dataclass
class Tree:
    name: str
    children: "list[Tree]" = field(default_factory=list)


class Patch(msgspec.Struct):
    name: str | UnsetType | None = UNSET
    tags: list[str] | UnsetType | None = UNSET


@dataclass
class SecretOrder(Order):
    secret: str = "the margin"


class OutOfStock(ServiceError):
    code = 409
    error_code = "out_of_stock"
    description = "There is none left."


@dataclass
class Lab:
    """Gives back what it gets."""

    context: SiteContext

    def sample(self, value: Sample) -> Sample:
        return value

    def order(self, order: Order) -> Order:
        """Place an order.

        Args:
            order: All of it.
        """
        return order

    def tree(self, tree: Tree) -> Tree:
        return tree

    def patch(self, patch: Patch) -> Patch:
        return patch

    def item(self, id: str) -> str:
        return id

    def add(self, numbers: list[int], start: int = 0, negate: bool = False) -> int:
        return (-1 if negate else 1) * sum(numbers, start)

    def find(self, criteria: SearchCriteria) -> SearchResult[str]:
        values = [each.value or "" for each in criteria.filters]
        return SearchResult(values, len(values), criteria.page, criteria.page_size)

    def site(self) -> str | None:
        return self.context.site

    def me(self, user: str, number: int) -> list[str]:
        return [user, repr(number)]

    def erase(self, key: str) -> None:
        pass

    def fail(self, how: str) -> str:
        if how == "control":
            return "a\x01b"
        errors = {"stock": OutOfStock(), "missing": NotFound("No <such> \x01thing.")}
        raise errors.get(how) or RuntimeError("the password is hunter2")

    def odd(self, how: str) -> Order:
        lines = [Line("a", Decimal("NaN"))] if how == "nan" else []
        return SecretOrder(lines)

    def unlisted(self) -> str:
        return "never"


class Tokens:
    def authenticate(self, request):
        return {
            "Bearer ann": Identity("ann", frozenset({"lab"}), {"number": 7}),
            "Bearer bob": Identity("bob"),
        }.get(request.headers.get("Authorization"))


FILES = {
    "pub/index.py": INDEX,
    "etc/di.toml": """
        [types."support.lab:Lab"]
        lifetime = "request"
        [types."support.lab:Tokens"]
        lifetime = "area"
        [lists.authenticators]
        lab = { class = "support.lab:Tokens" }
    """,
    "etc/webapi.toml": """
        [services.lab]
        class = "support.lab:Lab"
        [services.lab.operations]
        sample = { route = "POST /V1/sample", access = "anonymous" }
        order = { route = "POST /V1/orders", access = "anonymous" }
        tree = { route = "POST /V1/tree", access = "anonymous" }
        patch = { route = "PATCH /V1/patch", access = "anonymous" }
        item = { route = "GET /V1/items/<id>", access = "anonymous" }
        erase = { route = "DELETE /V1/items/<key>", access = "lab.items" }
        add = { route = "GET /V1/sum", access = "anonymous" }
        find = { route = "GET /V1/find", access = "anonymous" }
        site = { route = "GET /V1/site", access = "anonymous" }
        odd = { route = "POST /V1/odd/<how>", access = "anonymous" }
        [services.lab.operations.fail]
        route = "GET /V1/fail/<how>"
        access = "anonymous"
        errors = ["support.lab:OutOfStock"]
        [services.lab.operations.me]
        route = "GET /V1/me"
        access = "authenticated"
        force = { user = "name", number = "claims.number" }
    """,
}
BOTH = ("forecourt_rest", "forecourt_soap")
ANN, BOB = ({"Authorization": f"Bearer {name}"} for name in ("ann", "bob"))
SERVER_ENV = {
    "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[1]), os.getenv("PYTHONPATH", "")])
}

SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/"
SOAP_12 = "http://www.w3.org/2003/05/soap-envelope"
TYPES = {SOAP_11: "text/xml; charset=utf-8", SOAP_12: "application/soap+xml; charset=utf-8"}
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'


def write_lab(root, modules=BOTH):
    config = "[modules]\n" + "".join(f"{name} = true\n" for name in modules)
    return write_files(root, FILES | {"etc/config.toml": config})


def start_lab(root, modules=BOTH, **config):
    return TestApplication(write_lab(root, modules), config)


def envelope(operation, content="", version=SOAP_11, header=""):
    call = f'<{operation} xmlns="urn:forecourt:lab">{content}</{operation}>'
    return f'<e:Envelope xmlns:e="{version}" {XSI}>{header}<e:Body>{call}</e:Body></e:Envelope>'


def schema_of(wsdl):
    """Return a function that checks a reply's payload, or its fault's, against the WSDL."""
    schemas = {
        each.get("targetNamespace"): etree.XMLSchema(etree.fromstring(etree.tostring(each)))
        for each in etree.fromstring(wsdl).iterfind("{*}types/{*}schema")
    }

    def checked(root):
        (payload,) = root.find("{*}Body")
        is_fault = etree.QName(payload).localname == "Fault"
        for element in (
            payload.xpath("detail/* | *[local-name()='Detail']/*") if is_fault else [payload]
        ):
            # A fault from before the service is known belongs to no service's schema.
            if (namespace := etree.QName(element).namespace) != "urn:forecourt":
                schemas[namespace].assertValid(element)
        return payload

    return checked


class Soap:
    """Posts envelopes, and validates every reply against the WSDL's own schema."""

    def __init__(self, app):
        self.client = app.client
        self._checked = schema_of(app.client.get("/soap?wsdl", headers=ANN).data)

    def post(self, data, content_type=TYPES[SOAP_11], path="/soap?services=lab", **options):
        response = self.client.post(path, data=data, content_type=content_type, **options)
        return response, self._checked(etree.fromstring(response.data))

    def call(self, operation, content="", version=SOAP_11, header="", **options):
        return self.post(envelope(operation, content, version, header), TYPES[version], **options)
