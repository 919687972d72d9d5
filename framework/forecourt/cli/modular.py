"""Turns the entries of `[lists.commands]` into click commands."""

from __future__ import annotations

import inspect
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import click

from forecourt.app.bootstrap import TRY_LATER, Bootstrap
from forecourt.app.gate import Gate, NotInstalled
from forecourt.config.declarations import GLOBAL
from forecourt.config.problems import Problem


def module_commands(bootstrap: Bootstrap) -> click.Group:
    """Return the modules' commands as a tree: "cache clear" is `clear` in the group `cache`."""
    tree = click.Group()
    wiring = bootstrap.object_manager()._graph.wiring
    for entry in wiring.lists.get("commands", ()):
        *parents, name = entry.name.split() or [entry.name]
        group = tree
        for parent in parents:
            if not isinstance(inner := group.commands.get(parent), click.Group):
                inner = click.Group(parent)
                group.add_command(inner)
            group = inner
        cls = wiring.class_of(wiring.chain(entry.target)[-1])
        group.add_command(_command(bootstrap, name, entry.target, cls))
    return tree


def leaves(commands: Iterable[click.Command]) -> Iterator[tuple[str, click.Command]]:
    """Yield each command that can be run, with its name as it is typed."""
    for command in commands:
        if isinstance(command, click.Group):
            inner = leaves(command.commands.values())
            yield from ((f"{command.name} {name}", leaf) for name, leaf in inner)
        else:
            yield command.name or "", command


def unreachable(bootstrap: Bootstrap, own: Collection[str]) -> Iterator[Problem]:
    """Yield a warning for each module's command that one of `own`, or another's, hides."""
    tree = module_commands(bootstrap).commands
    reached = dict(leaves(command for name, command in tree.items() if name not in own))
    for entry in bootstrap.object_manager()._graph.wiring.lists.get("commands", ()):
        if " ".join(entry.name.split()) not in reached:
            cause = f"The command `{entry.name}` cannot be run: another command has its first word."
            yield Problem("warning", entry.origin, cause, "Give it another name.")


def _command(bootstrap: Bootstrap, name: str, key: Any, cls: Any) -> click.Command:
    def run(**arguments: Any) -> None:
        try:
            bootstrap.object_manager().get(Gate).check(cls, None)
        except NotInstalled:
            raise click.exceptions.Exit(TRY_LATER) from None
        objects = bootstrap.object_manager(getattr(cls, "area", GLOBAL))
        with objects.scope():
            status = objects.get(key).execute(**arguments)
        if status:
            raise click.exceptions.Exit(status)

    params = getattr(cls.execute, "__click_params__", [])[::-1]
    return click.Command(
        name, callback=run, params=params, help=inspect.cleandoc(cls.__doc__ or "")
    )
