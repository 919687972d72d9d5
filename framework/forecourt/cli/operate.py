"""The commands that prepare a site and take it down for a while: `setup` and `maintenance`."""

from __future__ import annotations

import click

from forecourt.app.maintenance import Maintenance
from forecourt.cli.context import ProjectContext
from forecourt.cli.secrets import write_secrets
from forecourt.config.problems import ConfigurationError


@click.command()
@click.pass_obj
def setup(context: ProjectContext) -> None:
    """Write missing secrets and run migrations. Safe to repeat; asks nothing."""
    for key in write_secrets(context):
        click.echo(f"Wrote the secret {key} to etc/env.toml.")
    context.bootstrap.install(click.echo)
    click.echo("The project is set up.")


@click.group()
def maintenance() -> None:
    """Answer every request with 503, or stop doing so."""


@maintenance.command()
@click.option("--allow", multiple=True, metavar="IP_OR_CIDR", help="Let these addresses through.")
@click.pass_obj
def on(context: ProjectContext, allow: tuple[str, ...]) -> None:
    """Turn maintenance on."""
    switch = _switch(context)
    try:
        switch.turn_on(allow)
    except ValueError as error:
        raise click.BadParameter(f"{error}. Give one like 192.0.2.7 or 10.0.0.0/8.") from None
    click.echo(_status(switch))


@maintenance.command()
@click.pass_obj
def off(context: ProjectContext) -> None:
    """Turn maintenance off."""
    switch = _switch(context)
    switch.turn_off()
    click.echo(_status(switch))


@maintenance.command()
@click.pass_obj
def status(context: ProjectContext) -> None:
    """Say whether maintenance is on."""
    click.echo(_status(_switch(context)))


def _switch(context: ProjectContext) -> Maintenance:
    try:
        return context.bootstrap.object_manager().get(Maintenance)
    except ConfigurationError:
        # Half-way through an upgrade is just when the switch is wanted.
        click.echo("The project does not start, so only this machine is switched.", err=True)
        return Maintenance(context.files_only())


def _status(switch: Maintenance) -> str:
    allowed = switch.allowed()
    if allowed is None:
        return "Maintenance is off."
    return f"Maintenance is on. Allowed through: {', '.join(allowed) or 'nobody'}."
