"""The migrations of all enabled modules."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from sqlalchemy import Engine

from forecourt import ObjectManager, Project, suggest
from forecourt_db.errors import MigrationError
from forecourt_db.history.revisions import current_revisions, read_revisions


class Migrations:
    """Checks, runs and drafts migrations. Alembic is imported only by the methods that use it."""

    def __init__(self, project: Project, engine: Engine, objects: ObjectManager) -> None:
        self._modules = {module.name: module for module in project.modules}
        self._engine = engine
        self._objects = objects
        self._histories = {m.name: found for m in project.modules if (found := read_revisions(m))}

    def pending(self) -> str | None:
        """Return a sentence that names the modules with migrations to run, or None.

        A database that is ahead of the code, as during a rolling upgrade, has none.
        """
        if not self._histories:
            return None
        with self._engine.connect() as connection:
            current = current_revisions(connection, list(self._histories))
        behind = [
            module
            for module, history in self._histories.items()
            if any(revision.follows == current[module] for revision in history)
        ]
        return f"There are migrations to run for {', '.join(behind)}." if behind else None

    def run(self) -> list[str]:
        """Run what is due, in module order and in one transaction, and return the names."""
        from forecourt_db.history.upgrade import upgrade

        return upgrade(self._engine, self._histories, self._objects)

    def differences(self, modules: Iterable[str] | None = None) -> list[str]:
        """Return a line for each way in which the models of `modules`, or of all, differ."""
        from forecourt_db.history.comparison import describe

        with self._engine.connect() as connection:
            names = self._modules if modules is None else modules
            return [line for name in names for line in describe(connection, name)]

    def draft(self, module: str, message: str, *, empty: bool = False) -> Path | None:
        """Write a module's next migration, unless there is nothing for it to do."""
        from forecourt_db.history.draft import draft

        if module not in self._modules:
            fix = suggest(module, self._modules, "See `forecourt module list`.")
            raise MigrationError(f"No module `{module}` is enabled. {fix}")
        if not empty and (pending := self.pending()):
            raise MigrationError(f"{pending} Run `forecourt setup` first.")
        with self._engine.connect() as connection:
            return draft(connection, self._modules[module], message, empty)
