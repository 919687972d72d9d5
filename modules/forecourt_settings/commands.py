"""`forecourt settings`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import click
import msgspec

from forecourt import Command, Factory, SiteContext
from forecourt_db import Transaction
from forecourt_settings.declared import DeclaredSettings
from forecourt_settings.settings import Settings
from forecourt_settings.user_config import UserConfig

_site = click.option("--site", metavar="CODE", help="A site's code. Left out, the global values.")


@dataclass
class _Reading(Command):
    declared: DeclaredSettings
    settings: Settings
    context: SiteContext

    def _select(self, site: str | None) -> None:
        if not self.context.select(site):
            raise click.ClickException(f"There is no site `{site}`. Check its code.")


class List(_Reading):
    """List every setting with its value, and where that comes from."""

    @_site
    def execute(self, site: str | None) -> None:
        self._select(site)
        sources = dict.fromkeys(self.settings.stored(None), "global")
        sources |= dict.fromkeys(self.settings.stored(site) if site else (), f"site {site}")
        for key, setting in sorted(self.declared.items()):
            value = self.settings.get(key)
            shown = "********" if setting.secret and value else msgspec.json.encode(value).decode()
            click.echo(f"{key} = {shown}  ({setting.type}, {sources.get(key, 'default')})")
        if not self.declared:
            click.echo("No module declares a setting. They go in etc/settings.toml.")


class Get(_Reading):
    """Print the value of KEY alone, a secret one too."""

    @click.argument("key")
    @_site
    def execute(self, key: str, site: str | None) -> None:
        self._select(site)
        try:
            setting = self.declared[key]
        except KeyError as error:
            raise click.ClickException(error.args[0]) from None
        click.echo(setting.format(self.settings.get(key)))


@dataclass
class _Saving(Command):
    application: Factory[UserConfig]
    transaction: Transaction

    def _save(self, values: Mapping[str, object], site: str | None, verb: str) -> int:
        status = self.application(values=values, site=site).launch()
        if not status:
            where = f"for the site {site}" if site else "globally"
            self.transaction.after_commit(
                lambda: click.echo(f"{verb} {', '.join(values)} {where}.")
            )
        return status


class Set(_Saving):
    """Save values, all of them or none. Repeat a list's KEY for each of its items."""

    @click.argument("pairs", metavar="KEY=VALUE...", nargs=-1, required=True)
    @_site
    def execute(self, pairs: tuple[str, ...], site: str | None) -> int:
        values: dict[str, str] = {}
        for number, pair in enumerate(pairs, 1):
            key, equals, value = pair.partition("=")
            if not equals:
                raise click.UsageError(f"Argument {number} has no `=`. Write it as KEY=VALUE.")
            values[key] = f"{values[key]}\n{value}" if key in values else value
        return self._save(values, site, "Saved")


class Unset(_Saving):
    """Remove stored values, so that the global one or the default holds again."""

    @click.argument("keys", metavar="KEY...", nargs=-1, required=True)
    @_site
    def execute(self, keys: tuple[str, ...], site: str | None) -> int:
        return self._save(dict.fromkeys(keys), site, "Removed")
