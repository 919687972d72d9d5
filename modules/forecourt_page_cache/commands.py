"""`forecourt cache status` and `forecourt cache clear`."""

from __future__ import annotations

import contextlib

import click

from forecourt import Command
from forecourt_page_cache.backlog import Backlog
from forecourt_page_cache.cache import PageCache
from forecourt_store import StoreUnavailable


class ShowStatus(Command):
    """Show how full the HTML cache is."""

    needs_install = False

    def __init__(self, cache: PageCache) -> None:
        self._cache = cache

    def execute(self) -> None:
        try:
            usage = self._cache.status()
        except StoreUnavailable as error:
            raise click.ClickException(str(error)) from None
        click.echo(f"Entries: {usage.entries}")
        click.echo(f"Size: {usage.size / 2**20:.1f} of {usage.max_size / 2**20:.1f} MiB")


class Clear(Command):
    """Drop every cached page, or those with a tag."""

    needs_install = False

    def __init__(self, cache: PageCache) -> None:
        self._cache = cache

    @click.option("--tag", "tags", multiple=True, help="Such as site:main. Can be repeated.")
    def execute(self, tags: tuple[str, ...]) -> None:
        try:
            if tags:
                self._cache.drop(tags)
            else:
                self._cache.clear()
        except StoreUnavailable as error:
            raise click.ClickException(str(error)) from None
        click.echo(f"Dropped the pages tagged {', '.join(tags)}." if tags else "Dropped all pages.")


class ClearOnSetup:
    """New code and templates render other pages, so a deployment starts with an empty cache."""

    def __init__(self, backlog: Backlog) -> None:
        self._backlog = backlog

    def execute(self) -> None:
        with contextlib.suppress(StoreUnavailable):  # The store logs it, and remembers the debt.
            self._backlog.start_afresh()
