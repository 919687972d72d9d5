"""How runs of indexers are shown at a terminal."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from forecourt_indexer.index import IndexResult


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Draw a bar for each indexer, where standard error is a terminal."""
    # Imported here, as it would cost every worker 2 MB.
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn

    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn())
    tasks: dict[str, TaskID] = {}

    def progress(name: str, done: int, total: int) -> None:
        if name not in tasks:
            tasks[name] = bars.add_task(name)
        bars.update(tasks[name], completed=done, total=total)

    with Progress(*columns, console=console, disable=not console.is_terminal) as bars:
        yield progress


def conclude(results: Sequence[IndexResult], if_none: str) -> int:
    """Print results, and return the exit status that they come to."""
    print("\n".join(map(summary_of, results)) or if_none)
    statuses = {result.status for result in results}
    return 1 if "error" in statuses else os.EX_TEMPFAIL if "skipped" in statuses else 0


def summary_of(result: IndexResult) -> str:
    took = "" if result.status == "skipped" else f" after {result.seconds:.1f} s"
    return f"{result.name}: {result.status}{took}. {result.message}"
