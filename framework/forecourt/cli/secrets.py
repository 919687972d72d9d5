"""Writes missing secrets into etc/env.toml, and keeps what is there, comments too."""

from __future__ import annotations

import fcntl
import os
import secrets
from typing import Any

import tomlkit

from forecourt.cli.context import ProjectContext
from forecourt.config.files import read_text, read_toml

# Always written, as `configure` or the `config` argument may be what makes it needed.
_MAIN_SECRET = "security.secret"


def write_secrets(context: ProjectContext) -> list[str]:
    """Give each unset secret a random value, and return their keys."""
    file = context.root / "etc/env.toml"
    file.parent.mkdir(exist_ok=True)
    lock = os.open(file.parent, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Two runs at once must agree on one secret.
        project = context.files_only()
        keys = [
            k for k in {_MAIN_SECRET: "", **project.missing_secrets()} if not project.config.get(k)
        ]
        if not keys:
            return []
        text = "# Secrets and the settings of this machine. Never commit this file.\n"
        if file.exists():
            read_toml(file, "etc/env.toml")
            text = read_text(file)
        document = tomlkit.parse(text)
        for key in keys:
            *tables, name = key.split(".")
            table: Any = document
            for part in tables:
                table = table.setdefault(part, tomlkit.table())
            table[name] = secrets.token_urlsafe(48)
        draft = file.with_suffix(".draft")
        draft.unlink(missing_ok=True)
        draft.touch(mode=file.stat().st_mode & 0o770 if file.exists() else 0o600)
        draft.write_text(tomlkit.dumps(document), encoding="utf-8")
        draft.replace(file)
        return keys
    finally:
        os.close(lock)
