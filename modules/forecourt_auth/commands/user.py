"""`forecourt user`."""

from __future__ import annotations

import contextlib
import secrets
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import click
from werkzeug.exceptions import NotFound

from forecourt import Command, Config
from forecourt_auth.commands.terminal import Terminal, cells
from forecourt_auth.roles import Roles
from forecourt_auth.rules import EVERYTHING, OPERATOR, AuthError
from forecourt_auth.users import Users

F = TypeVar("F", bound=Callable[..., Any])

_ADMINISTRATORS = "Administrators"
_name = click.argument("name")


def _role_options(execute: F) -> F:
    click.option("--admin", is_flag=True, help="Give all access.")(execute)
    return click.option("--role", multiple=True, help="Give this role. May be repeated.")(execute)


def _password_options(execute: F) -> F:
    # There is no --password: other users of the machine can read a command's arguments.
    click.option("--random-password", is_flag=True, help="Make one up, and print it.")(execute)
    return click.option("--password-stdin", is_flag=True, help="Read it from a pipe.")(execute)


def _asked() -> str:
    try:
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    except click.Abort:
        if sys.stdin.isatty():
            raise
        fix = "Give --password-stdin to read it from a pipe, or --random-password."
        raise click.UsageError(f"There is no terminal to ask for the password at. {fix}") from None


class _UserCommand(Command):
    def __init__(self, users: Users, roles: Roles, terminal: Terminal, config: Config) -> None:
        self._users = users
        self._roles = roles
        self._terminal = terminal
        self._random_length = max(20, config["auth.password.min_length"])

    def _password(self, from_stdin: bool, is_random: bool) -> str:
        if from_stdin and is_random:
            raise click.UsageError("Give --password-stdin or --random-password, and not both.")
        if is_random:
            password = secrets.token_urlsafe(self._random_length)[: self._random_length]
            self._terminal.done(password)
            return password
        if not from_stdin:
            return _asked()
        data = sys.stdin.buffer.read(16384)
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        try:
            return data.decode(encoding).partition("\n")[0].removesuffix("\r")
        except UnicodeError:
            raise click.ClickException("The password is not UTF-8. Save it as that.") from None

    def _role_names(self, roles: tuple[str, ...], admin: bool) -> tuple[str, ...]:
        if not admin:
            return roles
        for role in self._roles.all():
            if EVERYTHING in role.resources:
                return (*roles, role.name)
        try:
            return (*roles, self._roles.create(_ADMINISTRATORS, [EVERYTHING], by=OPERATOR).name)
        except AuthError:
            raise click.ClickException(
                f"No role has all access, and the name {_ADMINISTRATORS} is taken. "
                "Make one with `forecourt role create NAME --allow '*'`."
            ) from None


class CreateUser(_UserCommand):
    """Add a user. Asks for the password, unless an option gives it."""

    @_name
    @_role_options
    @_password_options
    @click.option("--if-missing", is_flag=True, help="Do nothing if the user exists.")
    def execute(
        self,
        name: str,
        role: tuple[str, ...],
        admin: bool,
        password_stdin: bool,
        random_password: bool,
        if_missing: bool,
    ) -> None:
        with contextlib.suppress(NotFound):
            if if_missing and self._users.named(name):
                return
        password = self._password(password_stdin, random_password)
        user = self._users.create(name, password, self._role_names(role, admin), by=OPERATOR)
        how = ", with the password above" if random_password else ""
        self._terminal.done(f"Created the user {user.name}{how}.", err=random_password)


class ListUsers(_UserCommand):
    """List the users."""

    def execute(self) -> None:
        rows = [
            cells(
                user.name, "enabled" if user.enabled else "disabled", user.roles, user.last_login_at
            )
            for user in self._users.all()
        ]
        hint = "There are no users. Add one with `forecourt user create NAME --admin`."
        self.print_table(("Name", "Status", "Roles", "Last login"), rows, hint)


class UpdateUser(_UserCommand):
    """Rename a user, or replace its roles."""

    @_name
    @_role_options
    @click.option("--no-roles", is_flag=True, help="Take all roles away.")
    @click.option("--rename", metavar="NAME", help="Give it this name.")
    def execute(
        self, name: str, role: tuple[str, ...], admin: bool, no_roles: bool, rename: str | None
    ) -> None:
        if no_roles and (role or admin):
            raise click.UsageError("Give roles or --no-roles, and not both.")
        if not (role or admin or no_roles or rename is not None):
            raise click.UsageError("Say what to change: --role, --admin, --no-roles or --rename.")
        roles = () if no_roles else self._role_names(role, admin) or None
        user = self._users.update(self._users.named(name).id, name=rename, roles=roles, by=OPERATOR)
        self._terminal.done(f"The roles of {user.name} are: {', '.join(user.roles) or 'none'}.")


class SetPassword(_UserCommand):
    """Set a user's password. That ends its sessions and tokens, and lifts a lock-out."""

    @_name
    @_password_options
    def execute(self, name: str, password_stdin: bool, random_password: bool) -> None:
        user = self._users.named(name)
        password = self._password(password_stdin, random_password)
        self._users.update(user.id, password=password, by=OPERATOR)
        self._terminal.done(f"Set the password of {user.name}.", err=random_password)


class DisableUser(_UserCommand):
    """Keep a user out. That ends its sessions and tokens."""

    @_name
    def execute(self, name: str) -> None:
        user = self._users.update(self._users.named(name).id, enabled=False, by=OPERATOR)
        self._terminal.done(f"Disabled the user {user.name}.")


class EnableUser(_UserCommand):
    """Let a disabled user log in again."""

    @_name
    def execute(self, name: str) -> None:
        user = self._users.update(self._users.named(name).id, enabled=True, by=OPERATOR)
        self._terminal.done(f"Enabled the user {user.name}.")


class DeleteUser(_UserCommand):
    """Remove a user and its tokens."""

    @_name
    def execute(self, name: str) -> None:
        user = self._users.named(name)
        self._users.delete(user.id, by=OPERATOR)
        self._terminal.done(f"Deleted the user {user.name}.")
