"""Sets the rows out as tables: for the terminal, and for the manual."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Column, Table

from benchmarks.rows import Row

_HEADINGS = ("Work", "Forecourt", "Beside", "Takes", "Ratio", "At most", "Target")
_NUMERIC = ("Forecourt", "Takes", "Ratio", "At most")
_PACKAGES = "Falcon Flask Bottle Pyramid Django Wagtail Spyne wireup msgspec gunicorn"
_FIGURES = re.compile(r"(?<=<!-- figures -->\n).*(?=<!-- /figures -->)", re.DOTALL)


def show(rows: list[Row]) -> None:
    console = Console(width=130)
    for title, lines in _tables(rows):
        columns = (
            Column(name, justify="right" if name in _NUMERIC else "left") for name in lines[0]
        )
        table = Table(*columns, title=title, title_justify="left", box=box.SIMPLE_HEAD)
        for line in lines[1:]:
            table.add_row(*line, style="bold red" if line[-1] == "missed" else None)
        console.print(table)


def rewrite(page: Path, rows: list[Row]) -> None:
    """Replace what stands between the page's two marks."""
    parts = [_machine()]
    for title, lines in _tables(rows):
        rule = ["--:" if name in _NUMERIC else "---" for name in lines[0]]
        table = "\n".join(f"| {' | '.join(line)} |" for line in (lines[0], rule, *lines[1:]))
        parts += [f"### {title}", table]
    text, count = _FIGURES.subn(lambda _: "\n" + "\n\n".join(parts) + "\n\n", page.read_text())
    if not count:
        raise ValueError(f"{page.name} has lost <!-- figures --> or <!-- /figures -->.")
    page.write_text(text)


def target(row: Row) -> str:
    assert row.limit is not None
    return str(row.limit) if row.limit < 1 else f"{float(row.limit):g}"


def _tables(rows: list[Row]) -> list[tuple[str, list[tuple[str, ...]]]]:
    targets = [
        (*_cells(row), target(row), "missed" if row.is_missed else "met")
        for row in rows
        if row.limit
    ]
    others: list[tuple[str, ...]] = []
    work = ""
    for row in rows:
        if not row.limit:
            others.append(("", "", *_cells(row)[2:]) if row.work == work else _cells(row))
            work = row.work
    tables = (("Targets", targets), ("Other comparisons", others))
    return [(title, [_HEADINGS[: len(lines[0])], *lines]) for title, lines in tables if lines]


def _cells(row: Row) -> tuple[str, ...]:
    ours, theirs = _amount(row.ours, row.unit), _amount(row.theirs, row.unit)
    return row.work, ours, row.peer, theirs, f"{row.ratio:.{3 if row.ratio < 0.2 else 2}f}"


def _amount(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = (value * 1e6, "µs") if value < 1e-3 else (value * 1e3, "ms")
    return f"{value:,.{1 if value < 100 else 0}f} {unit}"


def _machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()}, "
        f"{platform.system()} and Python {platform.python_version()}, with\n"
        + ", ".join(f"{name} {version(name)}" for name in _PACKAGES.split())
        + "."
    )
