"""What runs indexers unattended: the Indexer application, a cron job and a step of `setup`."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from forecourt_indexer.index import IndexResult
from forecourt_indexer.indexers import Indexers


@dataclass
class Indexer:
    """Reindexes: `bootstrap.run(Indexer)`, optionally with `names=[...]` and `ids=[...]`."""

    indexers: Indexers
    names: Sequence[str] | None = None
    ids: Sequence[object] | None = None

    def launch(self) -> int:
        """Print each result. Return 1 if one failed, 75 if one was skipped, 2 for a wrong name."""
        try:
            with progress_bars() as progress:
                results = self.indexers.reindex(self.names, self.ids, progress)
        except LookupError as error:
            print(error, file=sys.stderr)
            return 2
        return conclude(results, "There are no indexers. Declare one in etc/indexer.toml.")


@dataclass
class UpdateIndexes:
    indexers: Indexers

    def execute(self) -> str:
        return _or_raise(self.indexers.update())


@dataclass
class BuildNewIndexes:
    indexers: Indexers
    log: logging.Logger

    def execute(self) -> None:
        if new := [state.name for state in self.indexers.status() if state.built_at is None]:
            self.log.info("%s", _or_raise(self.indexers.reindex(new)))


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
    print("\n".join(map(_line, results)) or if_none)
    statuses = {result.status for result in results}
    return 1 if "error" in statuses else os.EX_TEMPFAIL if "skipped" in statuses else 0


def _line(result: IndexResult) -> str:
    took = "" if result.status == "skipped" else f" after {result.seconds:.1f} s"
    return f"{result.name}: {result.status}{took}. {result.message}"


def _or_raise(results: Sequence[IndexResult]) -> str:
    summary = " ".join(map(_line, results))
    if any(result.status == "error" for result in results):
        raise RuntimeError(summary)
    return summary
