"""The command line: picks the cases, runs them and reports."""

import tempfile
from pathlib import Path

import click

from benchmarks import chart, report
from benchmarks.cases import CASES
from benchmarks.exchange import WrongAnswer
from benchmarks.rows import Row
from benchmarks.timing import Race

CHECKOUT = Path(__file__).resolve().parents[1]


@click.command(epilog=f"The cases: {', '.join(CASES)}.")
@click.argument("names", nargs=-1, metavar="[CASE]...", type=click.Choice(list(CASES)))
@click.option("--write", is_flag=True, help="Put this run's tables and chart into the manual.")
@click.option("--profile", is_flag=True, help="Show where Forecourt's time goes instead.")
def main(names: tuple[str, ...], write: bool, profile: bool) -> None:
    """Measure Forecourt beside its peers. A wrong answer ends the run."""
    if write and (names or profile):
        raise click.UsageError("--write replaces every figure, so it takes no case or --profile.")
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or CASES:
            case, folder = CASES[name], Path(scratch, name)
            click.echo(f"{name}...", err=True)
            try:
                if not profile:
                    rows += case.measure(folder)
                elif isinstance(case, Race):
                    case.profile(folder)
                else:
                    click.echo("It runs in other processes, so it has no profile.", err=True)
            except WrongAnswer as error:
                raise click.ClickException(str(error)) from None
    if not rows:
        return
    report.show(rows)
    if any(row.limit for row in rows):
        image = "docs/images/benchmarks.svg" if write else "var/benchmarks.svg"
        chart.draw(rows, CHECKOUT / image)
        click.echo(f"The chart is in {image}.")
    if write:
        report.rewrite(CHECKOUT / "docs/benchmarks.md", rows)
