"""The base of the commands that modules add."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from forecourt.config.declarations import GLOBAL


class Command:
    """An entry of `[lists.commands]`, named as it is typed: "cache clear".

    It is built only when it is run, in a scope of its `area`. Its docstring is its help. click's
    `argument` and `option` decorators on `execute` declare its parameters; that returns the exit
    status, or None for 0, and raises `click.ClickException` for a user's mistake.
    """

    area: ClassVar[str] = GLOBAL
    needs_install: ClassVar[bool] = True

    def print_table(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], if_empty: str
    ) -> None:
        """Print rows of text under their headings. Into a pipe, each row is one line."""
        # Imported here, as every worker imports the commands, and this would cost each 2 MB.
        from rich.console import Console
        from rich.table import Column, Table

        table = Table(*(Column(h, overflow="fold") for h in headings), box=None, pad_edge=False)
        for row in rows:
            table.add_row(*row)
        console = Console(markup=False, emoji=False, highlight=False)
        if not console.is_terminal:
            console.width = 10_000
        console.print(table if rows else if_empty)
