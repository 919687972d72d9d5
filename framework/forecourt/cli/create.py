"""The commands that write files to start from: `new`, `module new` and `schema`."""

from __future__ import annotations

import importlib.util
import keyword
import re
import shlex
import string
from pathlib import Path

import click

from forecourt.cli import editors, printers
from forecourt.cli.context import ProjectContext
from forecourt.cli.output import json_option, show
from forecourt.config.problems import ConfigurationError
from forecourt.introspection.modules import STOCK_MODULES, list_modules

_SCAFFOLD = Path(__file__).parent / "scaffold"
_MODULE_NAME = re.compile(r"[a-z][a-z0-9_]{0,63}")
_PROJECT_FOLDERS = ("app", "deploy", "etc", "modules", "pub", "tests", "var")
_STOCK_FRONT_NAMES = ("admin", "media", "rest", "soap", "static")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--minimal", is_flag=True, help="Enable no stock module: no database, no set-up.")
def new(folder: Path, minimal: bool) -> None:
    """Write a project that runs as written.

    It has every stock module enabled, a home page and a test. DIR may exist, but no file in it is
    overwritten.
    """
    root = folder.resolve()
    # The name goes into Python, TOML and HTML, so it keeps only what is plain in all three.
    values = {"name": " ".join(re.findall(r"[\w.-]+", root.name)) or "site"}
    values["modules"] = "\n".join(f"{name} = true" for name in STOCK_MODULES)
    _write(root, _filled("project", values) | _filled("minimal" if minimal else "full", values))
    editors.write_schemas(editors.declarations_of(root))
    steps = [] if root == Path.cwd() else [f"cd {shlex.quote(str(folder))}"]
    steps += ["forecourt serve"] if minimal else ["forecourt setup", "forecourt serve"]
    click.echo(f"Wrote the project {folder}. To run it:\n")
    click.echo("\n".join(f"  {step}" for step in steps))


@click.group()
def module() -> None:
    """Write a new module, or list the modules."""


@module.command("new")
@click.argument("name")
@click.pass_obj
def new_module(context: ProjectContext, name: str) -> None:
    """Write a module with a page and a test."""
    root = context.root
    if not _MODULE_NAME.fullmatch(name) or keyword.iskeyword(name):
        raise click.ClickException(
            f"{name!r} cannot be a module's name, since Python could not import it. "
            "Use small letters, digits and underscores, such as acme_shop."
        )
    if (root / "modules" / name).exists():
        raise click.ClickException(f"modules/{name} exists already. Choose another name.")
    if name in _PROJECT_FOLDERS or importlib.util.find_spec(name):
        raise click.ClickException(
            f"A module called {name} would hide the Python package of that name. "
            f"Give it a prefix, as in acme_{name}."
        )
    front_name = f"my_{name}" if name in _STOCK_FRONT_NAMES else name
    _write(root, _filled("module", {"name": name, "front_name": front_name}))
    click.echo(
        f"Wrote modules/{name} and tests/test_{name}_module.py. Its page is at /{front_name}."
    )


@module.command("list")
@json_option
@click.pass_obj
def list_(context: ProjectContext, as_json: bool) -> None:
    """List the modules in their order, and why each is on."""
    show(list_modules(context.project()), as_json, printers.print_modules)


@click.command()
@click.pass_obj
def schema(context: ProjectContext) -> None:
    """Write JSON Schemas of the TOML files, for editors.

    They go in .schemas/, and .taplo.toml says where each applies. Run this again after enabling a
    module.
    """
    try:
        declarations = context.bootstrap._assembly.declarations
    except ConfigurationError:
        declarations = editors.declarations_of(context.root)
    for file in editors.write_schemas(declarations):
        click.echo(f"Wrote {file}")


def _filled(kind: str, values: dict[str, str]) -> dict[str, str]:
    """Return a scaffold's files. Their stored names hide them from linters and from git."""
    files = {}
    for file in sorted((_SCAFFOLD / kind).rglob("*.tmpl")):
        name = file.relative_to(_SCAFFOLD / kind).as_posix().removesuffix(".tmpl")
        name = name.replace("DOT", ".").replace("NAME", values["name"])
        # Any other `$name` is nginx's or systemd's own.
        files[name] = string.Template(file.read_text(encoding="utf-8")).safe_substitute(values)
    return files


def _write(root: Path, files: dict[str, str]) -> None:
    if taken := [name for name in files if (root / name).exists() or (root / name).is_symlink()]:
        listed = ", ".join(taken[:4]) + (" and more" if taken[4:] else "")
        raise click.ClickException(
            f"Nothing was written, as {root} already has {listed}. "
            "Choose another name, or move those away."
        )
    try:
        for name in files:
            (root / name).parent.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (root / name).write_text(text, encoding="utf-8")
    except OSError as error:
        fix = "Choose a folder that this user may write to."
        raise click.ClickException(
            f"Cannot write {error.filename}: {error.strerror}. {fix}"
        ) from None
