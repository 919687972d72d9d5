"""`forecourt shell`: a Python prompt inside a scope of the application."""

from __future__ import annotations

import ast
import code
import contextlib
import sys
from typing import Any

import click

import forecourt
from forecourt.cli.context import ProjectContext
from forecourt.di.areas import DEFAULT_AREA
from forecourt.introspection import Inspector
from forecourt.introspection.explain import looking


@click.command()
@click.option("--area", default=DEFAULT_AREA, show_default=True, help="Whose wiring to use.")
@click.option("-c", "--command", "source", metavar="CODE", help="Run this code, and leave.")
@click.option("--rollback", is_flag=True, help="Commit nothing at the end.")
@click.pass_obj
def shell(context: ProjectContext, area: str, source: str | None, rollback: bool) -> None:
    """Open a Python prompt in the application.

    It has `bootstrap`, `config`, `objects` (the area's object manager), `get` (its `get`) and
    `inspector`. The whole session is one scope, which commits when you leave. Code from -c or from
    standard input commits only if it ends without an error.
    """
    bootstrap = context.bootstrap
    try:
        objects = bootstrap.object_manager(area)
    except LookupError as error:
        raise click.ClickException(str(error)) from None
    names: dict[str, Any] = {"bootstrap": bootstrap, "config": bootstrap.config}
    names |= {"objects": objects, "get": objects.get, "inspector": Inspector(bootstrap)}
    ending = "rolled back" if rollback else "committed"
    banner = f"The {area} area, with: {', '.join(names)}. Writes are {ending} when you leave."
    names |= {"forecourt": forecourt, "__name__": "__main__"}
    with looking(objects) if rollback else objects.scope():
        try:
            if source is None and sys.stdin.isatty():
                _complete_from(names)
                code.interact(banner, local=names, exitmsg="")
            else:
                _run(sys.stdin.read() if source is None else source, names)
        except SystemExit as leaving:
            if leaving.code:
                raise


def _run(source: str, names: dict[str, Any]) -> None:
    """Run a script, and print its last expression as the prompt would."""
    statements = ast.parse(source.lstrip("\ufeff"), "<input>").body
    last = [statements.pop()] if statements and isinstance(statements[-1], ast.Expr) else []
    exec(compile(ast.Module(statements, []), "<input>", "exec"), names)
    exec(compile(ast.Interactive(last), "<input>", "single"), names)


def _complete_from(names: dict[str, Any]) -> None:
    with contextlib.suppress(ImportError):
        import readline
        import rlcompleter

        readline.set_completer(rlcompleter.Completer(names).complete)
        readline.parse_and_bind("tab: complete")
