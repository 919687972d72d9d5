"""The `forecourt` command: the core's commands, and those that the project's modules add."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

import click

from forecourt.cli import operate
from forecourt.cli.context import ProjectContext
from forecourt.cli.modular import module_commands
from forecourt.config.problems import ConfigurationError, suggest


class _Commands(click.Group):
    """Starts the project only for a command that the core does not have."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = set(self.commands)
        with contextlib.suppress(click.ClickException, ConfigurationError):
            names.update(module_commands(_project(ctx).bootstrap).commands)
        return sorted(names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        added = module_commands(_project(ctx).bootstrap).commands
        if cmd_name not in added:
            fix = suggest(cmd_name, [*self.commands, *added], "Is its module enabled?")
            ctx.fail(f"There is no command `{cmd_name}`. {fix}")
        return added[cmd_name]

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ConfigurationError as error:
            click.echo(str(error), err=True)
            ctx.exit(1)


def _project(ctx: click.Context) -> ProjectContext:
    if ctx.obj is None:
        ctx.obj = ProjectContext(ctx.params.get("root"))
        ctx.call_on_close(ctx.obj.close)
    project: ProjectContext = ctx.obj
    return project


@click.group(cls=_Commands)
@click.option(
    "--root",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    is_eager=True,
    help="The project's folder. By default it is found from the working directory.",
)
@click.version_option(package_name="forecourt")
@click.pass_context
def main(ctx: click.Context, root: Path | None) -> None:
    """Make, check, explain and operate a Forecourt project."""
    _project(ctx)


main.add_command(operate.setup)
main.add_command(operate.maintenance)
