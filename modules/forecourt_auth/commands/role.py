"""`forecourt role`."""

from __future__ import annotations

import click

from forecourt import Command
from forecourt_auth.commands.terminal import Terminal, allow_option, cells
from forecourt_auth.resources import Resources
from forecourt_auth.roles import Roles
from forecourt_auth.rules import OPERATOR


class _RoleCommand(Command):
    def __init__(self, roles: Roles, terminal: Terminal) -> None:
        self._roles = roles
        self._terminal = terminal


class CreateRole(_RoleCommand):
    """Add a role."""

    @click.argument("name")
    @allow_option
    def execute(self, name: str, allow: tuple[str, ...]) -> None:
        role = self._roles.create(name, allow, by=OPERATOR)
        self._terminal.warn_of_unknown(role.resources)
        self._terminal.done(f"Created the role {role.name}.")


class ListRoles(_RoleCommand):
    """List the roles."""

    def execute(self) -> None:
        rows = [cells(role.name, str(role.users), role.resources) for role in self._roles.all()]
        self.print_table(("Name", "Users", "Resources"), rows, "There are no roles.")


class UpdateRole(_RoleCommand):
    """Rename a role, or replace its resources."""

    @click.argument("name")
    @allow_option
    @click.option("--rename", metavar="NAME", help="Give it this name.")
    def execute(self, name: str, allow: tuple[str, ...], rename: str | None) -> None:
        if not allow and rename is None:
            raise click.UsageError("Say what to change: --allow or --rename.")
        role = self._roles.named(name)
        role = self._roles.update(role.id, name=rename, resources=allow or None, by=OPERATOR)
        self._terminal.warn_of_unknown(role.resources)
        resources = ", ".join(sorted(role.resources)) or "none"
        self._terminal.done(f"The resources of {role.name} are: {resources}.")


class DeleteRole(_RoleCommand):
    """Remove a role that no user has."""

    @click.argument("name")
    def execute(self, name: str) -> None:
        role = self._roles.named(name)
        self._roles.delete(role.id, by=OPERATOR)
        self._terminal.done(f"Deleted the role {role.name}.")


class ListResources(Command):
    """List the resources that the project declares."""

    needs_install = False

    def __init__(self, resources: Resources) -> None:
        self._resources = resources

    def execute(self) -> None:
        for resource in self._resources.all():
            click.echo(resource)
