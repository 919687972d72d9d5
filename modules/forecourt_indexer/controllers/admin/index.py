"""The admin's screen for indexers."""

from __future__ import annotations

from dataclasses import dataclass

from werkzeug.exceptions import NotFound

from forecourt import Action, Redirect
from forecourt_admin import Admin, Button, Column, ListPage
from forecourt_indexer import Indexers

_TONES = {"ready": "good", "behind": "warn", "stale": "warn", "error": "bad"}
_OUTCOMES = {
    "success": "Rebuilt the index {}.",
    "skipped": "Skipped the index {}.",
    "error": "Could not rebuild the index {}.",
}


@dataclass
class _IndexAction(Action):
    access = "admin.indexers"

    admin: Admin
    indexers: Indexers

    def check(self, names: list[str]) -> None:
        if unknown := set(names) - {state.name for state in self.indexers.status()}:
            raise NotFound(f"There is no indexer {min(unknown)}.")


class Index(_IndexAction):
    def execute(self) -> ListPage:
        columns = [
            Column("title", "Index", search=True, value=lambda state: state.title or state.name),
            Column("status", kind="badge", tones=_TONES),
            Column("mode", "Updated on"),
            Column("backlog", "Waiting", kind="number"),
            Column("built_at", "Last rebuilt"),
            Column("error", "Last error", sort=False, kind="note"),
        ]
        return ListPage(
            "Indexers",
            self.indexers.status(),
            columns,
            key="name",
            intro="Rebuild a large index in the background: a request can time out.",
            bulk=[Button("Rebuild now", Rebuild), Button("Rebuild in the background", Invalidate)],
            empty="No module declares an indexer.",
        )


class Rebuild(_IndexAction):
    methods = ("POST",)

    def execute(self, ids: list[str]) -> Redirect:
        self.check(ids)
        results = self.indexers.reindex(ids) if ids else []
        told = [f"{_OUTCOMES[r.status].format(r.name)} {r.message}".strip() for r in results]
        is_whole = all(result.status == "success" for result in results)
        return self.admin.done(told, Index, kind="success" if is_whole else "error")


class Invalidate(_IndexAction):
    methods = ("POST",)

    def execute(self, ids: list[str]) -> Redirect:
        self.check(ids)
        for name in ids:
            self.indexers.invalidate(name)
        return self.admin.done(
            [f"Left the index {name} for cron to rebuild." for name in ids], Index
        )
