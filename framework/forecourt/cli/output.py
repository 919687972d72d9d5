"""How commands print: columns, sections, and the same data as JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import click

Row = Sequence[str]

_WIDEST = 80
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")

json_option = click.option("--json", "as_json", is_flag=True, help="Print the data as JSON.")


def show(data: Any, as_json: bool, printer: Callable[[Any], None]) -> None:
    if as_json:
        click.echo(json.dumps(data, indent=2))
    else:
        printer(data)


def table(rows: Iterable[Row], heading: Row = (), indent: str = "") -> None:
    """Print rows in columns, of which the last is dim.

    Nothing is wrapped or cut, so that a path can be clicked and a line can be found with grep.
    """
    cells = [[_visible(cell) for cell in row] for row in (heading, *rows) if row]
    columns = range(max(map(len, cells), default=0))
    # A row's last cell may run on, so it makes no column wider.
    cells = [row[: max((i + 1 for i in range(len(row)) if row[i]), default=1)] for row in cells]
    lengths = [[len(row[i]) for row in cells if i < len(row) - 1] for i in columns]
    # One long value should not push the rest of every row off the screen.
    widths = [max((n if n <= _WIDEST else 1 for n in each), default=0) for each in lengths]
    for number, row in enumerate(cells):
        line = "".join(c.ljust(w) + "  " for c, w in zip(row[:-1], widths, strict=False) if w)
        line += click.style(row[-1], dim=True) if len(row) == len(columns) > 1 else row[-1]
        click.echo(indent + (click.style(line, bold=True) if heading and not number else line))


def section(title: str, rows: Iterable[Row]) -> None:
    """Print rows under a title, or nothing if there are none."""
    if rows := list(rows):
        click.secho(f"\n{_visible(title)}", bold=True)
        table(rows, indent="  ")


def file_of(item: dict[str, Any], key: str = "origin") -> str:
    return str(item[key]["file"]) if item[key] else ""


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _visible(text: str) -> str:
    """A URL or a stored value must not steer the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)
