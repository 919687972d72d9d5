"""A product is fetched by its SKU, over SOAP 1.1."""

from dataclasses import dataclass
from decimal import Decimal

from lxml import etree

from benchmarks.exchange import Answer, Call

NAMESPACE = "urn:forecourt:products"
_ENVELOPE = (
    '<?xml version="1.0" encoding="utf-8"?>'
    '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
    '<p:get xmlns:p="{namespace}"><p:sku>{sku}</p:sku></p:get>'
    "</soap:Body></soap:Envelope>"
)


@dataclass
class Product:
    sku: str
    name: str
    price: Decimal
    stock: int


class Products:
    def get(self, sku: str) -> Product:
        return Product(sku, "Salt & pepper mill", Decimal("19.90"), 7)


def call(number: int) -> Call:
    right = {"sku": f"A{number}", "name": "Salt & pepper mill", "price": "19.90", "stock": "7"}

    def is_right(answer: Answer) -> bool:
        envelope = etree.fromstring(answer.body)
        return {name: envelope.findtext(f".//{{{NAMESPACE}}}{name}") for name in right} == right

    body = _ENVELOPE.format(namespace=NAMESPACE, sku=right["sku"]).encode()
    return Call("/soap?services=products", is_right, body, "text/xml; charset=utf-8")
