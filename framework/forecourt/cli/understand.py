"""The commands that say what will run: `check`, `explain`, `di`, `routes` and `config show`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import click

from forecourt.app.bootstrap import Bootstrap
from forecourt.app.deploy_checks import DeployChecks
from forecourt.cli import printers
from forecourt.cli.context import ProjectContext
from forecourt.cli.modular import unreachable
from forecourt.cli.output import count, json_option, show
from forecourt.config.problems import ConfigurationError, Problem
from forecourt.di.areas import DEFAULT_AREA
from forecourt.introspection import Inspector
from forecourt.introspection.config import list_config
from forecourt.introspection.declared import problem_data
from forecourt.views.fallback import Fallback

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


@click.command()
@click.option("--deploy", is_flag=True, help="Also look for what is unfit for production.")
@click.option("--strict", is_flag=True, help="Fail on warnings as well.")
@json_option
@click.pass_obj
def check(context: ProjectContext, deploy: bool, strict: bool, as_json: bool) -> None:
    """Run the start-up checks for all areas.

    Lists every error, warning and note. The exit status is 1 if there is an error.
    """
    checked, top = "", click.get_current_context().find_root()
    try:
        bootstrap = context.bootstrap
    except ConfigurationError as error:
        if error.__cause__ and top.params["traceback"]:
            raise
        found = [*error.problems, *error.warnings]
        checked = "The checks of --deploy run once the project starts. " if deploy else ""
    else:
        found = [*bootstrap.warnings, *unreachable(bootstrap, getattr(top.command, "commands", ()))]
        found += _view_files(bootstrap)
        if deploy:
            objects = bootstrap.object_manager()
            with objects.scope():
                found += objects.get(DeployChecks).warnings()
        modules = count(len(bootstrap.project.modules), "module")
        checked = f"Checked {modules} in the areas {', '.join(bootstrap.areas)}. "
    found.sort(key=lambda problem: list(_COLOURS).index(problem.severity))
    failing = ("error", "warning") if strict else ("error",)
    ok = not any(problem.severity in failing for problem in found)
    data = {"ok": ok, "problems": [problem_data(problem) for problem in found]}
    show(data, as_json, lambda _: _print_problems(found, checked))
    if not ok:
        raise click.exceptions.Exit(1)


def _view_files(bootstrap: Bootstrap) -> Iterator[Problem]:
    from forecourt.views.file_checks import check_files  # It brings in Jinja2.

    managers = [bootstrap.object_manager(area) for area in bootstrap.areas]
    filters = [e.name for m in managers for e in m._graph.wiring.listed("template_filters")]
    label = bootstrap._assembly.declarations.reader.label
    return check_files([manager.get(Fallback) for manager in managers], filters, label)


def _print_problems(problems: Sequence[Problem], checked: str) -> None:
    for problem in problems:
        label = click.style(f"{problem.severity}:", fg=_COLOURS[problem.severity], bold=True)
        click.echo(f"{label} {problem}\n")
    totals = {kind: sum(problem.severity == kind for problem in problems) for kind in _COLOURS}
    found = ", ".join(count(total, kind) for kind, total in totals.items() if total)
    click.echo(f"{checked}Found {found or 'no problems'}.")


@click.command()
@click.argument("url")
@click.option("-X", "--method", default="GET", show_default=True, help="The request's method.")
@click.option("-H", "--header", multiple=True, metavar='"NAME: VALUE"', help="A header to send.")
@json_option
@click.pass_obj
def explain(
    context: ProjectContext, url: str, method: str, header: tuple[str, ...], as_json: bool
) -> None:
    """Show what a URL will run, and who declared each part.

    URL is a path, or a whole URL where the host matters. The routers are asked, but no middleware,
    observer or action is run, and nothing is committed.
    """
    headers = {}
    for line in header:
        name, colon, value = line.partition(":")
        if not colon:
            raise click.BadParameter('Write it as "Name: value".', param_hint="--header")
        headers[name.strip()] = value.strip()
    with _inspecting(context) as inspector:
        data = inspector.explain(url, method, headers)
    show(data, as_json, printers.print_explanation)


@click.command()
@click.argument("name", metavar="[CLASS]", required=False)
@click.option("--area", default=DEFAULT_AREA, show_default=True, help="Whose wiring to show.")
@click.option("--graph", is_flag=True, help="Write the dependency graph in Mermaid.")
@json_option
@click.pass_obj
def di(context: ProjectContext, name: str | None, area: str, graph: bool, as_json: bool) -> None:
    """Show what is built for a class, and why.

    CLASS is "package.module:Class", a virtual type, or just a class's name. With --graph it can be
    left out, for the area's whole graph.
    """
    if name is None and not graph:
        raise click.UsageError("Name a class, as in `forecourt di forecourt:FrontController`.")
    with _inspecting(context) as inspector:
        key: Any = name
        if name and ":" in name:
            key = context.bootstrap.object_manager()._graph.wiring.references.require(name)
            if not isinstance(key, type):
                raise LookupError(f"{name} is not a class. Name a class or a virtual type.")
        data = inspector.graph(key, area) if graph else inspector.di(key, area)
    show(data, as_json, printers.print_mermaid if graph else printers.print_object)


@click.command()
@click.option("--area", help="Only this area's.")
@json_option
@click.pass_obj
def routes(context: ProjectContext, area: str | None, as_json: bool) -> None:
    """List the routes, with their methods and access."""
    with _inspecting(context) as inspector:
        data = inspector.routes(area)
    show(data, as_json, printers.print_routes)


@click.group()
def config() -> None:
    """Show the configuration, and where each value is from."""


@config.command("show")
@click.argument("key", default="")
@json_option
@click.pass_obj
def show_config(context: ProjectContext, key: str, as_json: bool) -> None:
    """Show each value with its origin, secrets masked.

    KEY is a dotted key or a table, such as `http`.
    """
    project = context.project()
    with _refusals():
        data = list_config(project, key)
    show(data, as_json, printers.print_config)


@contextlib.contextmanager
def _inspecting(context: ProjectContext) -> Iterator[Inspector]:
    inspector = Inspector(context.bootstrap)
    with _refusals():
        yield inspector


@contextlib.contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except LookupError as error:
        if type(error) is not LookupError:  # A KeyError is some code's fault, and not a refusal.
            raise
        raise click.ClickException(str(error)) from None
