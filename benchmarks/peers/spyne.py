"""Spyne, with the validator that its first example has."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spyne import Application as Services
from spyne import ComplexModel, Decimal, Integer, ServiceBase, Unicode, rpc
from spyne.protocol.soap import Soap11
from spyne.server.wsgi import WsgiApplication

from benchmarks.exchange import Application
from benchmarks.work.products import NAMESPACE, Products

_products = Products()


class Product(ComplexModel):
    __namespace__ = NAMESPACE

    sku = Unicode
    name = Unicode
    price = Decimal
    stock = Integer


class ProductService(ServiceBase):
    @rpc(Unicode, _returns=Product)
    def get(ctx: Any, sku: str) -> Any:
        return _products.get(sku)


@contextmanager
def products(folder: Path) -> Iterator[Application]:
    protocols = {"in_protocol": Soap11(validator="lxml"), "out_protocol": Soap11()}
    yield WsgiApplication(Services([ProductService], NAMESPACE, **protocols))
