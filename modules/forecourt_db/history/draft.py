"""Writes a module's next migration."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, Literal

from alembic.autogenerate import render_python_code
from alembic.runtime.migration import MigrationContext
from sqlalchemy import Connection, false, func, true

from forecourt import Module
from forecourt_db.errors import MigrationError
from forecourt_db.history.comparison import compare, models_of
from forecourt_db.history.revisions import read_revisions

_FILE = '''\
"""{message}"""

{imports}

revision = "{revision}"
down_revision = {follows}


def upgrade() -> None:
{body}
'''


def draft(connection: Connection, module: Module, message: str, empty: bool) -> Path | None:
    imports, body = ["import sqlalchemy as sa", "from alembic import op"], "    pass"
    if not empty:
        if not models_of(module.name):
            raise MigrationError(
                f"{module.name} has no models. Declare them in {module.name}/models.py, "
                "or pass --empty to write a migration yourself."
            )
        steps = compare(connection, module.name)
        if steps.is_empty():
            return None
        body = _render(connection, steps, imports)
    history = read_revisions(module)
    numbers = [int(revision.id) for revision in history if revision.id.isdecimal()]
    revision = f"{max([len(history), *numbers]) + 1:04}"
    slug = "_".join(re.findall(r"[a-z0-9]+", message.lower()))[:40].strip("_") or "change"
    file = module.path / "migrations" / f"{revision}_{slug}.py"
    text = _FILE.format(
        message=" ".join(message.split()).replace("\\", "\\\\").replace('"', '\\"'),
        imports="\n".join(dict.fromkeys(imports)),
        revision=revision,
        follows=f'"{history[-1].id}"' if history else None,
        body=body,
    )
    try:
        file.parent.mkdir(exist_ok=True)
        file.write_text(text, encoding="utf-8")
    except OSError as error:
        raise MigrationError(f"The migration of {module.name} was not written: {error}.") from None
    return file


def _render(connection: Connection, steps: Any, imports: list[str]) -> str:
    def render_item(kind: str, item: Any, context: Any) -> str | Literal[False]:
        if kind == "server_default":
            # Alembic would spell these in the SQL of whichever database the draft is made on.
            portable = {"sa.true()": true(), "sa.false()": false(), "sa.func.now()": func.now()}
            for spelling, default in portable.items():
                if type(getattr(item, "arg", None)) is type(default):
                    return spelling
        if kind == "type":
            home = type(item).__module__
            if home == "forecourt_db.mapping":
                imports.append("from forecourt_db import UtcDateTime")
                return "UtcDateTime()"
            if home.startswith("sqlalchemy.dialects."):
                imports.append(f"from sqlalchemy.dialects import {home.split('.')[2]}")
            elif not home.startswith("sqlalchemy."):
                imports.append(f"import {home}")
        return False

    context = MigrationContext.configure(dialect=connection.dialect)
    code = render_python_code(
        steps, render_as_batch=True, render_item=render_item, migration_context=context
    )
    return "\n".join(line for line in code.splitlines() if "# ###" not in line).rstrip()
