"""A site with every stock module enabled, on SQLite and the embedded store."""

import configparser
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from benchmarks.exchange import Application, ask
from benchmarks.ours.plain import add_hello
from benchmarks.work.pages import LARGE, ONE_LANGUAGE, SMALL, Content
from forecourt import Bootstrap, Http


def _stock_modules() -> list[str]:
    package = configparser.ConfigParser()
    package.read(Path(__file__).parents[2] / "setup.cfg")
    return [name for name in package["options"]["package_dir"].split() if name[:10] == "forecourt_"]


@contextmanager
def _site(folder: Path, content: Content, *, cache: bool) -> Iterator[Application]:
    config = {
        "modules": dict.fromkeys(_stock_modules(), True) | {"forecourt_page_cache": cache},
        "security": {"secret": "for the benchmarks, and for nothing else"},
    }
    if not (folder / "var").exists():
        from benchmarks.ours.content import store  # A cold start is not charged for this.

        with closing(Bootstrap.create(folder, config)) as installer:
            installer.install()
            store(installer, content)
    with closing(Bootstrap.create(folder, config, add_hello)) as bootstrap:
        yield bootstrap.create_application(Http)


@contextmanager
def cached(folder: Path) -> Iterator[Application]:
    with _site(folder, ONE_LANGUAGE, cache=True) as application:
        for number in range(ONE_LANGUAGE.pages):
            ask("Forecourt", application, ONE_LANGUAGE.call(number))
        yield application


plain = partial(_site, content=SMALL, cache=True)
uncached = partial(_site, content=ONE_LANGUAGE, cache=False)
small = partial(_site, content=SMALL, cache=False)
large = partial(_site, content=LARGE, cache=False)
