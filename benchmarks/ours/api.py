"""Typed services, over REST and over SOAP."""

from contextlib import AbstractContextManager
from pathlib import Path

from benchmarks.exchange import Application
from benchmarks.ours.plain import started
from benchmarks.work.orders import Orders
from benchmarks.work.products import Products
from forecourt import Setup


def _configure(setup: Setup) -> None:
    place = {"route": "POST /V1/orders", "access": "anonymous"}
    services = {
        "orders": {"class": Orders, "operations": {"place": place}},
        "products": {"class": Products, "operations": {"get": {"access": "anonymous"}}},
    }
    setup.declare("webapi.toml", {"services": services})


def rest(folder: Path) -> AbstractContextManager[Application]:
    return started(folder, _configure, "forecourt_rest")


def soap(folder: Path) -> AbstractContextManager[Application]:
    return started(folder, _configure, "forecourt_soap")
