"""Creates the demo's administrator."""

import secrets
from dataclasses import dataclass

import click

from forecourt import Command, Config
from forecourt_auth import OPERATOR, Roles, Users
from forecourt_db import Transaction

NAME = "admin"


@dataclass
class CreateDemoUser(Command):
    """Create the demo's administrator with a random password, unless there is a user already."""

    users: Users
    roles: Roles
    transaction: Transaction
    config: Config

    def execute(self) -> None:
        where = f"/{self.config['admin.front_name']}"
        if users := self.users.all():
            click.echo(
                f"Log in at {where}. For a new password: forecourt user password {users[0].name}"
            )
            return
        role = next((role for role in self.roles.all() if "*" in role.resources), None)
        role = role or self.roles.create("Administrators", ["*"], by=OPERATOR)
        password = secrets.token_urlsafe(12)
        self.users.create(NAME, password, [role.name], by=OPERATOR)
        told = f"Log in at {where} as {NAME}, with the password {password} (shown only this once)."
        self.transaction.after_commit(lambda: click.echo(told))
