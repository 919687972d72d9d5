"""`forecourt db`, and the step of `forecourt setup` that migrates."""

from __future__ import annotations

import contextlib
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import click
from sqlalchemy import Engine

from forecourt import Command, Project
from forecourt_db.history.migrations import Migrations


@dataclass
class Migrate:
    migrations: Migrations
    project: Project

    def execute(self) -> str:
        lines = [f"Ran the migration {name}." for name in self.migrations.run()]
        if lacking := list(self._lacking()):
            lines.append(
                "Warning: models are ahead of the tables. Run `forecourt db draft MODULE`."
            )
            lines += [f"  {line}" for line in lacking]
        return "\n".join(lines)

    def _lacking(self) -> Iterator[str]:
        """Yield the tables and columns whose absence would fail a query."""
        # An installed module brings its migrations along; the project's own may lack one yet.
        for module in self.project.modules:
            if module.path.parent == self.project.root / "modules":
                # This is only a hint. `db status` says why models cannot be compared.
                found = []
                with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
                    found = self.migrations.differences([module.name])
                yield from (line for line in found if re.search(": add (table|column) ", line))


@dataclass
class Draft(Command):
    """Write MODULE's next migration, from how its models differ from the database."""

    needs_install = False
    migrations: Migrations

    @click.argument("module")
    @click.option("--message", "-m", default="Change the tables", help="What the migration does.")
    @click.option("--empty", is_flag=True, help="Write one with no steps, to fill in yourself.")
    def execute(self, module: str, message: str, empty: bool) -> None:
        if file := self.migrations.draft(module, message, empty=empty):
            click.echo(f"Wrote {file}\nRead it, then run `forecourt setup`.")
        else:
            click.echo(f"The models of {module} agree with the database. Nothing was written.")


@dataclass
class Status(Command):
    """Say whether migrations are due, and where models and tables differ. Exits with 1 if so."""

    needs_install = False
    migrations: Migrations
    engine: Engine

    def execute(self) -> int:
        click.echo(f"Database: {self.engine.url.set(query={}).render_as_string()}")
        if pending := self.migrations.pending():
            click.echo(f"{pending} Run `forecourt setup`.")
            return 1
        if differences := self.migrations.differences():
            click.echo("\n".join([*differences, "Run `forecourt db draft MODULE`."]))
            return 1
        click.echo("Every migration has run, and the models agree with the tables.")
        return 0
