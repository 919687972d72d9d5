"""The indexers, for commands, screens and other modules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from sqlalchemy.orm import Session

from forecourt import Bootstrap
from forecourt_indexer import changes
from forecourt_indexer.declared import Declared
from forecourt_indexer.index import IndexResult, IndexState, Status
from forecourt_indexer.models import StateRow
from forecourt_indexer.passes import Passes
from forecourt_indexer.watching import note_saved


class Indexers:
    """Inject it in any area. A name that is no indexer's raises a LookupError."""

    def __init__(self, bootstrap: Bootstrap, session: Session) -> None:
        self._passes = bootstrap.object_manager().get(Passes)
        self._catalog = self._passes.catalog
        self._session = session

    def status(self) -> list[IndexState]:
        """Return where each indexer stands. A rebuild whose process died is recorded as failed."""
        return [self._state(indexer) for indexer in self._catalog]

    def reindex(
        self,
        names: Sequence[str] | None = None,
        ids: Iterable[object] | None = None,
        progress: Callable[[str, int, int], None] | None = None,
    ) -> list[IndexResult]:
        """Rebuild the named indexes, or all, and their dependents; with `ids`, just those records.

        `progress` is called with an indexer's name, and how many records of how many are done.
        """
        if isinstance(names, str):
            raise TypeError(f"Give a list of names, such as [{names!r}].")
        names = list(self._catalog.indexers) if names is None else names
        if ids is None:
            return list(self._passes.rebuild(names, progress))
        return list(self._passes.update_ids(names, changes.plain(ids)))

    def update(self, progress: Callable[[str, int, int], None] | None = None) -> list[IndexResult]:
        """Work off every change log, and rebuild what is stale."""
        return list(self._passes.catch_up(progress))

    def changed(self, name: str, ids: Iterable[object]) -> None:
        """Log records as changed, in the caller's transaction."""
        note_saved(self._session, self._catalog.get(name).name, ids)

    def invalidate(self, name: str) -> None:
        """Mark an index stale, in the caller's transaction. The next `update` rebuilds it."""
        changes.note(self._session, self._catalog.get(name).name, None)

    def _state(self, indexer: Declared) -> IndexState:
        self._passes.runs.recover(indexer)
        row = self._session.get(StateRow, indexer.name, populate_existing=True) or StateRow()
        backlog, is_stale = changes.backlog(self._session, indexer.name)
        return IndexState(
            indexer.name,
            indexer.title,
            indexer.mode,
            _status(row, backlog, is_stale),
            backlog,
            row.built_at,
            row.failed_at,
            row.error or "",
        )


def _status(row: StateRow, backlog: int, is_stale: bool) -> Status:
    if row.status in ("running", "error"):
        return "running" if row.status == "running" else "error"
    if is_stale or row.built_at is None:
        return "stale"
    return "behind" if backlog else "ready"
