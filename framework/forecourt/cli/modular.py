"""Turns the entries of `[lists.commands]` into click commands."""

from __future__ import annotations

import inspect
from typing import Any

import click

from forecourt.app.bootstrap import TRY_LATER, Bootstrap
from forecourt.app.gate import Gate, NotInstalled
from forecourt.config.declarations import GLOBAL


def module_commands(bootstrap: Bootstrap) -> click.Group:
    """Return the modules' commands as a tree: "cache clear" is `clear` in the group `cache`."""
    tree = click.Group()
    wiring = bootstrap.object_manager()._graph.wiring
    for entry in wiring.lists.get("commands", ()):
        *parents, name = entry.name.split()
        group = tree
        for parent in parents:
            if not isinstance(inner := group.commands.get(parent), click.Group):
                inner = click.Group(parent)
                group.add_command(inner)
            group = inner
        cls = wiring.class_of(wiring.chain(entry.target)[-1])
        group.add_command(_command(bootstrap, name, entry.target, cls))
        group.short_help = " | ".join(sorted(group.commands))
    return tree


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
    return click.Command(name, callback=run, params=params, help=inspect.getdoc(cls))
