"""What a module writes, and what it is told."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, Protocol

Status = Literal["ready", "behind", "stale", "running", "error"]


class Progress(Protocol):
    """Call it to say how many records of how many are done."""

    def __call__(self, done: int, total: int, /) -> None: ...


class Index(Protocol):
    """The `class` of an indexer. Each call has a scope, and so a transaction, of its own."""

    def rebuild(self, progress: Progress) -> None:
        """Replace the whole index."""

    def update(self, ids: Sequence[Any]) -> None:
        """Bring the index up to date for these records, which may have been deleted."""


@dataclass(frozen=True)
class IndexResult:
    """How one run of one indexer ended. `message` says what was done, or why not."""

    name: str
    status: Literal["success", "error", "skipped"]
    message: str
    seconds: float = 0.0


@dataclass(frozen=True)
class IndexState:
    """Where an indexer stands. `failed_at` and `error` stay after it has recovered."""

    name: str
    title: str
    mode: Literal["save", "schedule"]
    status: Status
    backlog: int
    built_at: datetime | None
    failed_at: datetime | None
    error: str
