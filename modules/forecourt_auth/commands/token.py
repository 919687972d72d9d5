"""`forecourt token`."""

from __future__ import annotations

import re
from datetime import timedelta

import click

from forecourt import Command
from forecourt_auth.commands.terminal import Terminal, allow_option, cells
from forecourt_auth.models import now
from forecourt_auth.rules import OPERATOR
from forecourt_auth.tokens import Tokens

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}


class _TokenCommand(Command):
    def __init__(self, tokens: Tokens, terminal: Terminal) -> None:
        self._tokens = tokens
        self._terminal = terminal


class CreateToken(_TokenCommand):
    """Make an API token and print it. It is shown only this once."""

    @click.argument("name")
    @allow_option
    @click.option("--expires", metavar="SPAN", help="Such as 90d, 12h, 30m or 45s. Default: never.")
    def execute(self, name: str, allow: tuple[str, ...], expires: str | None) -> None:
        lifetime = None
        if expires is not None:
            if not (span := re.fullmatch(r"([0-9]{1,9})([smhd])", expires)):
                raise click.BadParameter("Write it like 90d, 12h or 30m.", param_hint="--expires")
            lifetime = timedelta(seconds=int(span[1]) * _SECONDS[span[2]])
        token, secret = self._tokens.create(name, allow, lifetime, by=OPERATOR)
        self._terminal.warn_of_unknown(token.resources)
        self._terminal.done(secret)


class ListTokens(_TokenCommand):
    """List the tokens, without their secrets."""

    def execute(self) -> None:
        rows = []
        for token in self._tokens.all():
            end = token.expires_at
            expires = "never" if end is None else "expired" if end <= now() else end
            rows.append(cells(token.id, token.name, token.user, expires, token.resources))
        self.print_table(
            ("Id", "Name", "User", "Expires", "Resources"), rows, "There are no tokens."
        )


class RevokeToken(_TokenCommand):
    """End a token at once. TOKEN is its id, its name or the secret itself."""

    @click.argument("token")
    def execute(self, token: str) -> None:
        caller, every = self._tokens.identity(token), self._tokens.all()
        wanted = str(caller.claims["token_id"]) if caller else token
        found = [t for t in every if str(t.id) == wanted] or [t for t in every if t.name == wanted]
        if not found:
            raise click.ClickException("There is no such token. See `forecourt token list`.")
        if len(found) > 1:
            ids = ", ".join(str(t.id) for t in found)
            raise click.ClickException(f"Several tokens have that name. Give one id: {ids}.")
        self._tokens.revoke(found[0].id, by=OPERATOR)
        self._terminal.done(f"Revoked the token {found[0].name} (id {found[0].id}).")
