"""How these commands talk to the operator."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

import click

from forecourt import suggest
from forecourt_auth.resources import Resources
from forecourt_auth.rules import EVERYTHING
from forecourt_db import Transaction

allow_option = click.option(
    "--allow",
    multiple=True,
    metavar="RESOURCE",
    help="Give access to this and all under it; '*' is everything. May be repeated.",
)


class Terminal:
    def __init__(self, transaction: Transaction, resources: Resources) -> None:
        self._transaction = transaction
        self._resources = resources

    def done(self, text: str, *, err: bool = False) -> None:
        """Print once the change is committed, so that nothing is claimed that did not happen."""
        self._transaction.after_commit(lambda: click.echo(text, err=err))

    def warn_of_unknown(self, resources: Iterable[str]) -> None:
        """It is no error: the module that names a resource may be deployed later."""
        known = self._resources.all()
        for resource in sorted(set(resources) - {*known, EVERYTHING}):
            fix = suggest(resource, known, "`forecourt role resources` lists the known ones.")
            self.done(f"Warning: nothing declares the resource {resource}. {fix}", err=True)


def cells(*values: object) -> list[str]:
    """Return a row for `Command.print_table`."""
    return [_text(value) for value in values]


def _text(cell: object) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M} UTC"
    if isinstance(cell, (tuple, frozenset)):
        cell = ", ".join(sorted(cell))
    return str(cell or "-")
