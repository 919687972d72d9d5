"""Writes a project's JSON Schemas, and the file that tells editors where each applies."""

from __future__ import annotations

import json
from pathlib import Path

from forecourt.app.assembly import assemble
from forecourt.app.bootstrap import Bootstrap
from forecourt.config.declarations import Declarations
from forecourt.introspection.schemas import file_schemas

FOLDER = ".schemas"
RULES = ".taplo.toml"

_MARK = "# Written by `forecourt schema`. Remove this line to keep changes of your own.\n"
_PLACES = {
    "config.toml": ["etc/config.toml", "etc/env.toml"],
    "layout.toml": ["**/layout/*.toml"],
    "theme.toml": ["**/theme.toml"],
}


def declarations_of(root: Path) -> Declarations:
    """Read a project's files, whether or not it can start."""
    return assemble(root, {}, None, {Bootstrap: None}).declarations


def write_schemas(declarations: Declarations) -> list[str]:
    """Write the schemas and the editors' rules, and return the files' names."""
    root = declarations.project.root
    files, rules = {}, _MARK
    for name, schema in file_schemas(declarations).items():
        file = f"{FOLDER}/{Path(name).stem}.json"
        files[file] = json.dumps(schema, indent=2, default=str) + "\n"
        places = json.dumps(_PLACES.get(name, [f"**/etc/**/{name}"]))
        rules += f'\n[[rule]]\ninclude = {places}\nschema = {{ path = "./{file}" }}\n'
    if not (root / RULES).exists() or _MARK.strip().encode() in (root / RULES).read_bytes():
        files[RULES] = rules
    (root / FOLDER).mkdir(exist_ok=True)
    for file, text in files.items():
        (root / file).write_text(text, encoding="utf-8")
    return list(files)
