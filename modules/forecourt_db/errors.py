"""What the database module raises."""

from __future__ import annotations

import click
from werkzeug.exceptions import ServiceUnavailable

ABORTED = (
    "A statement failed and the database undid the transaction, but the error was caught. "
    "To go on after an error, run the statement in `session.begin_nested()`."
)


class TransactionError(RuntimeError):
    """Code asked of a transaction what its rules forbid, such as a write after the commit."""


class MigrationError(click.ClickException):
    """Migrations could not be run or drafted. The message names the module."""


class DatabaseUnavailable(ServiceUnavailable):
    """The database is out of reach, or a time-out passed. A visitor is not shown the cause."""

    description = "We cannot answer just now. Please try again in a moment."

    def __init__(self, cause: str = "") -> None:
        super().__init__(retry_after=5)
        self._cause = cause

    def __str__(self) -> str:
        return f"The database is unavailable: {self._cause}"
