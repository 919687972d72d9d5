"""Passes over all indexers in the order of their dependencies."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from forecourt_indexer.changes import Id
from forecourt_indexer.declared import Catalog, Declared
from forecourt_indexer.index import IndexResult
from forecourt_indexer.runs import Runs

Report = Callable[[str, int, int], None]
Step = Callable[[], IndexResult]
_ROUNDS_ON_SAVE = 3


@dataclass
class Passes:
    catalog: Catalog
    runs: Runs

    def rebuild(self, names: Collection[str], report: Report | None) -> Iterator[IndexResult]:
        """Rebuild `names`, after their stale dependencies and before their dependents."""
        wanted = self._downstream(names)
        needed = set(wanted)
        for indexer in reversed(list(self.catalog)):
            if indexer.name in needed:
                needed.update(indexer.depends)

        def choose(indexer: Declared) -> Step | None:
            if indexer.name in wanted:
                return self._rebuilding(indexer, report)
            return self._catching_up(indexer, report) if indexer.name in needed else None

        return self._pass(choose)

    def update_ids(self, names: Collection[str], ids: Sequence[Id]) -> Iterator[IndexResult]:
        wanted = self._downstream(names)

        def choose(indexer: Declared) -> Step | None:
            if indexer.name not in wanted:
                return None
            return lambda: self.runs.update(indexer, ids if indexer.name in names else ())

        return self._pass(choose)

    def catch_up(self, report: Report | None = None) -> Iterator[IndexResult]:
        return self._pass(lambda indexer: self._catching_up(indexer, report))

    def after_save(self, names: Collection[str]) -> None:
        """Update what is in `save` mode, and wait for no other process."""
        wanted = self._downstream(names)

        def choose(indexer: Declared) -> Step | None:
            if indexer.name in wanted and indexer.mode == "save" and self.runs.is_behind(indexer):
                return lambda: self.runs.update(indexer, wait=0)
            return None

        # A save that found the lease taken counts on its holder to look again after freeing it.
        for _ in range(_ROUNDS_ON_SAVE):
            if {result.status for result in self._pass(choose)} != {"success"}:
                break

    def _pass(self, choose: Callable[[Declared], Step | None]) -> Iterator[IndexResult]:
        unfinished: set[str] = set()
        for indexer in self.catalog:
            blockers = [name for name in indexer.depends if name in unfinished]
            if step := choose(indexer):
                why = f"It depends on {', '.join(blockers)}, which did not finish."
                result = IndexResult(indexer.name, "skipped", why) if blockers else step()
                if result.status != "success":
                    unfinished.add(indexer.name)
                yield result
            elif blockers:
                unfinished.add(indexer.name)

    def _catching_up(self, indexer: Declared, report: Report | None) -> Step | None:
        if self.runs.is_stale(indexer):
            return self._rebuilding(indexer, report)
        return (lambda: self.runs.update(indexer)) if self.runs.is_behind(indexer) else None

    def _rebuilding(self, indexer: Declared, report: Report | None) -> Step:
        def progress(done: int, total: int) -> None:
            if report:
                report(indexer.name, done, total)

        def step() -> IndexResult:
            result = self.runs.rebuild(indexer, progress)
            if result.status == "success" and self.runs.is_behind(indexer):
                saved_meanwhile = self.runs.update(indexer)
                return saved_meanwhile if saved_meanwhile.status == "error" else result
            return result

        return step

    def _downstream(self, names: Collection[str]) -> set[str]:
        found = {self.catalog.get(name).name for name in names}
        for indexer in self.catalog:
            if found.intersection(indexer.depends):
                found.add(indexer.name)
        return found
