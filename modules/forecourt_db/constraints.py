"""Puts a database's refusal of a change into words for the person who made it."""

from __future__ import annotations

import re

from sqlalchemy.exc import DataError, IntegrityError
from werkzeug.exceptions import Conflict

# By SQLite's name for the error, and by PostgreSQL's code.
_TAKEN = ("SQLITE_CONSTRAINT_UNIQUE", "SQLITE_CONSTRAINT_PRIMARYKEY", "23505")
_LINKED = ("SQLITE_CONSTRAINT_FOREIGNKEY", "23503", "23001")
_MISSING = ("SQLITE_CONSTRAINT_NOTNULL", "23502")
_COLUMNS = re.compile(r'constraint failed: ([\w., ]+)$|Key \(([\w", ]+)\)=|in column "(\w+)"')


class ChangeRefused(Conflict):
    """A change that breaks a rule of its table. It names columns, and never their values."""

    def __init__(self, error: IntegrityError | DataError) -> None:
        cause = error.orig
        code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None)
        found = _COLUMNS.search(str(cause))
        listed = found[found.lastindex or 0].split(",") if found else []
        columns = [name.rpartition(".")[2].strip(' "') for name in listed]
        words = " and ".join(name.removesuffix("_id").replace("_", " ") for name in columns)
        self.field = columns[0] if len(columns) == 1 else None
        if code in _TAKEN:
            message = f"Another record has the same {words or 'values'}."
        elif code in _MISSING:
            message = f"Give a value for {words or 'every field'}."
        elif code in _LINKED:
            message = "Other records still use this one, or it refers to one that is gone."
        elif isinstance(error, DataError):
            message = "A value is too long or too large, or has a character that cannot be stored."
        else:
            message = "The database's rules do not allow these values."
        super().__init__(message)


class ConstraintErrors:
    """An entry of `[lists.error_translators]`: a change that the database refuses is a 409."""

    def translate(self, error: Exception) -> ChangeRefused | None:
        """Return the refusal for SQLAlchemy's IntegrityError and DataError, else None."""
        return ChangeRefused(error) if isinstance(error, (IntegrityError, DataError)) else None
