"""A plain action on the core alone, and how the other cases start an application."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT
from forecourt import Action, Bootstrap, Http, Raw, Setup


class Hello(Action):
    def execute(self) -> Raw:
        return Raw(TEXT)


def add_hello(setup: Setup) -> None:
    setup.route("/hello", Hello)


@contextmanager
def started(
    folder: Path, configure: Callable[[Setup], None], *modules: str
) -> Iterator[Application]:
    config = {"modules": dict.fromkeys(modules, True)}
    with closing(Bootstrap.create(folder, config, configure)) as bootstrap:
        yield bootstrap.create_application(Http)


@contextmanager
def core(folder: Path) -> Iterator[Application]:
    with started(folder, add_hello) as application:
        yield application


@contextmanager
def project(folder: Path) -> Iterator[Application]:
    """Start whatever is in the folder."""
    with closing(Bootstrap.create(folder)) as bootstrap:
        yield bootstrap.create_application(Http)
