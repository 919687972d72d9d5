"""What runs indexers unattended: the Indexer application, a cron job and a step of `setup`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass

from forecourt_indexer.index import IndexResult
from forecourt_indexer.indexers import Indexers
from forecourt_indexer.printing import conclude, progress_bars, summary_of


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

    def execute(self) -> str:
        new = [state.name for state in self.indexers.status() if state.built_at is None]
        return f"Indexing {_or_raise(self.indexers.reindex(new))}" if new else ""


def _or_raise(results: Sequence[IndexResult]) -> str:
    summary = " ".join(map(summary_of, results))
    if any(result.status == "error" for result in results):
        raise RuntimeError(summary)
    return summary
