"""The base of the commands that modules add."""

from __future__ import annotations

from typing import ClassVar

from forecourt.config.declarations import GLOBAL


class Command:
    """An entry of `[lists.commands]`, named as it is typed: "cache clear".

    It is built only when it is run, in a scope of its `area`. Its docstring is its help. click's
    `argument` and `option` decorators on `execute` declare its parameters; that returns the exit
    status, or None for 0, and raises `click.ClickException` for a user's mistake.
    """

    area: ClassVar[str] = GLOBAL
    needs_install: ClassVar[bool] = True
