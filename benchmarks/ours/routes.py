"""A small table of routes and a large one."""

from collections.abc import Callable
from functools import partial

from benchmarks.ours.plain import started
from benchmarks.work.routes import FEW, MANY, rule
from forecourt import Raw, Setup


def _action(index: int) -> Callable[[int], Raw]:
    def show(id: int = 0) -> Raw:
        return Raw(f"{index} {id}")

    return show


def _configure(size: int, setup: Setup) -> None:
    for index in range(size):
        setup.route(rule(index), _action(index), name=f"route{index}")


few = partial(started, configure=partial(_configure, FEW))
many = partial(started, configure=partial(_configure, MANY))
