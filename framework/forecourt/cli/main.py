"""The `forecourt` command: the core's commands, and those that the project's modules add."""

from __future__ import annotations

import traceback
from pathlib import Path
from typing import Any

import click
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from forecourt.app.bootstrap import TRY_LATER
from forecourt.cli import create, operate, serve, shell, understand
from forecourt.cli.context import ProjectContext
from forecourt.cli.failures import cause_of, places_of
from forecourt.cli.modular import leaves, module_commands
from forecourt.config.problems import ConfigurationError, nearest, suggest
from forecourt.introspection.masking import without_passwords

_SECTIONS: dict[str, list[click.Command]] = {
    "Build": [create.new, create.module, serve.serve, shell.shell, create.schema],
    "Understand": [
        understand.check,
        understand.explain,
        understand.di,
        understand.routes,
        understand.config,
    ],
    "Operate": [operate.setup, operate.maintenance],
}
_CLICKS_OWN = (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError, EOFError)


class _Commands(click.Group):
    """Starts the project only for a command that the core does not have."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # The project decides which commands there are, so --root is read first wherever it stands.
        for index, word in enumerate(args[: args.index("--")] if "--" in args else args):
            if word.partition("=")[0] == "--root":
                end = index + (1 if "=" in word else 2)
                if end <= len(args):
                    args = args[index:end] + args[:index] + args[end:]
                break
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        try:
            return sorted({*self.commands, *_added(ctx)})
        except (click.ClickException, ConfigurationError):
            return sorted(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        if ctx.resilient_parsing:
            return _added(ctx)[cmd_name] if cmd_name in self.list_commands(ctx) else None
        try:
            added = _added(ctx)
        except (click.ClickException, ConfigurationError):
            if not nearest(cmd_name, self.commands, cutoff=0.75):
                raise
            added = {}
        if cmd_name not in added:
            fix = suggest(cmd_name, [*self.commands, *added], "Is its module enabled?")
            ctx.fail(f"There is no command `{cmd_name}`. {fix}")
        return added[cmd_name]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = {title: list(leaves(commands)) for title, commands in _SECTIONS.items()}
        remark = ""
        try:
            added = [
                each for name, each in sorted(_added(ctx).items()) if name not in self.commands
            ]
            sections["Added by modules"] = list(leaves(added))
        except click.ClickException:
            remark = "Inside a project, its modules add more commands."
        except ConfigurationError:
            remark = "The project does not start, so its modules' commands are not listed. "
            remark += "`forecourt check` says why."
        width = max(len(name) for rows in sections.values() for name, _ in rows)
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl([(n.ljust(width), c.get_short_help_str(200)) for n, c in rows])
        if remark:
            formatter.write_paragraph()
            formatter.write_text(remark)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except _CLICKS_OWN:
            raise
        except Exception as error:
            if ctx.params["traceback"]:
                traceback.print_exception(error)
            else:
                click.echo(_report(error), err=True)
            ctx.exit(TRY_LATER if isinstance(error, ServiceUnavailable) else 1)


def _report(error: Exception) -> str:
    if isinstance(error, ConfigurationError):
        return str(error)
    if isinstance(error, HTTPException):
        # Services refuse with these. One with a text of its own has that for the operator.
        has_own_text = type(error).__str__ is not HTTPException.__str__
        return without_passwords(f"Error: {error if has_own_text else error.description}")
    lines = [f"Error: {cause_of(error)}", *(f"  {place}" for place in places_of(error))]
    lines.append("`forecourt --traceback ...` shows the whole trace.")
    return without_passwords("\n".join(lines))


def _added(ctx: click.Context) -> dict[str, click.Command]:
    return dict(module_commands(_project(ctx).bootstrap).commands)


def _project(ctx: click.Context) -> ProjectContext:
    if ctx.obj is None:
        ctx.obj = ProjectContext(ctx.params.get("root"))
        ctx.call_on_close(ctx.obj.close)
    project: ProjectContext = ctx.obj
    return project


@click.group(
    cls=_Commands,
    commands=[command for commands in _SECTIONS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--root",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    is_eager=True,
    help="The project's folder. By default it is found from the working directory.",
)
@click.option("--traceback", is_flag=True, help="Show the whole trace of a failure.")
@click.version_option(package_name="forecourt")
@click.pass_context
def main(ctx: click.Context, /, **options: Any) -> None:
    """Make, check, explain and operate a Forecourt project."""
    _project(ctx)
