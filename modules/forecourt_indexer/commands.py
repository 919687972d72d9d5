"""`forecourt indexer`."""

from __future__ import annotations

import re
from dataclasses import dataclass

import click
from sqlalchemy import Integer, inspect

from forecourt import Bootstrap, Command
from forecourt_indexer.application import Indexer
from forecourt_indexer.declared import Catalog, Declared
from forecourt_indexer.indexers import Indexers
from forecourt_indexer.printing import conclude, progress_bars


@dataclass
class ShowStatus(Command):
    """Show where each indexer stands."""

    indexers: Indexers

    def execute(self) -> None:
        states = self.indexers.status()
        if not states:
            click.echo("There are no indexers. Declare one in etc/indexer.toml.")
        width = max((len(state.name) for state in states), default=0)
        for state in states:
            built = f"built {state.built_at:%F %R} UTC" if state.built_at else "never built"
            facts = f"on {state.mode}, {built}, {state.backlog} waiting"
            click.echo(f"{state.name:{width}}  {state.status:7}  {facts}")
            if state.failed_at:
                click.echo(f"{'':{width}}  Last failed {state.failed_at:%F %R} UTC. {state.error}")


@dataclass
class Reindex(Command):
    """Rebuild the named indexes, or all. Exits with 1 on a failure, and 75 if one is skipped."""

    bootstrap: Bootstrap
    catalog: Catalog

    @click.argument("names", nargs=-1)
    @click.option("--id", "ids", multiple=True, help="Update just this record. May be repeated.")
    def execute(self, names: tuple[str, ...], ids: tuple[str, ...]) -> int:
        try:
            named = [self.catalog.get(name) for name in names]
        except LookupError as error:
            raise click.ClickException(str(error)) from None
        if ids and len(named) != 1:
            raise click.UsageError("With --id, name exactly one indexer.")
        typed = [_typed(named[0], text) for text in ids]
        return self.bootstrap.run(Indexer, names=names or None, ids=typed or None)


@dataclass
class Update(Command):
    """Work off the change logs and rebuild what is stale, as cron does."""

    indexers: Indexers

    def execute(self) -> int:
        with progress_bars() as progress:
            results = self.indexers.update(progress)
        return conclude(results, "Every index is up to date.")


def _typed(indexer: Declared, text: str) -> int | str:
    kinds = [inspect(model).columns[name].type for model, name in indexer.watch.items()]
    if not all(isinstance(kind, Integer) for kind in kinds):
        return text
    if re.fullmatch(r"-?[0-9]{1,18}", text):
        return int(text)
    if kinds:  # Once in the log, it would fail again and again.
        raise click.UsageError(f"The ids of {indexer.name} are whole numbers, and {text!r} is not.")
    return text
