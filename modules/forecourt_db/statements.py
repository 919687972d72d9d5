"""Tells SQL that writes from SQL that only reads."""

from __future__ import annotations

import re

FOR_UPDATE = "/* FOR UPDATE */"
"""Stands for the clause on SQLite, which has none."""

_FIRST_WORD = re.compile(r"(?:[\s(]|--[^\n]*|/\*.*?\*/)*+(\w*)", re.DOTALL)
_NOT_CODE = re.compile(r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/""", re.DOTALL)
_CHANGE = re.compile(r"\b(?:INSERT|UPDATE|DELETE|(?:REPLACE|MERGE)\s+INTO)\b", re.IGNORECASE)
# The second row cannot run in a transaction, or controls one.
_HARMLESS = frozenset(
    {"", "SELECT", "VALUES", "TABLE", "EXPLAIN", "SHOW", "SET", "PRAGMA"}
    | {"VACUUM", "ATTACH", "DETACH", "BEGIN", "COMMIT", "ROLLBACK"}
)


def writes(sql: str) -> bool:
    """Say whether a statement may change the database, or asks for the lock to do so."""
    if FOR_UPDATE in sql:
        return True
    if sql.startswith("SELECT"):
        return False
    found = _FIRST_WORD.match(sql)
    word = found[1].upper() if found else ""
    if word == "WITH":
        return _CHANGE.search(_NOT_CODE.sub(" ", sql)) is not None
    return word not in _HARMLESS
