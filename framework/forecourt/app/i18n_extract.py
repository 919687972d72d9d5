"""The command `i18n extract`."""

from __future__ import annotations

import io
import tokenize
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from forecourt.app.command import Command
from forecourt.config.files import read_text, read_toml
from forecourt.config.problems import suggest
from forecourt.config.project import Project
from forecourt.views.fallback import TEMPLATE_SUFFIXES, Fallback

_Found = tuple[int | None, Any, list[str], str | None]
_JINJA = {"trimmed": "true", "silent": "false", "newstyle_gettext": "true"}
_JINJA_EXTENSIONS = "jinja2.ext.do,jinja2.ext.loopcontrols"


@dataclass
class ExtractMessages(Command):
    """Write the messages of a module, or of a folder such as app, to its i18n/messages.pot."""

    project: Project
    fallback: Fallback

    needs_install = False

    @click.argument("module")
    @click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Write here.")
    def execute(self, module: str, output: Path | None) -> None:
        from babel.messages import Catalog, pofile

        folder = self._folder(module)
        catalog = Catalog(project=folder.name, header_comment="", charset="utf-8", fuzzy=False)
        for file in sorted(folder.rglob("*")):
            label = file.relative_to(folder)
            if not file.is_file() or any(p == "web" or p.startswith(".") for p in label.parts):
                continue
            for line, message, comments, context in _messages(file):
                places = [(label.as_posix(), line or 0)]
                catalog.add(message, None, places, auto_comments=comments, context=context)
        text = io.BytesIO()
        pofile.write_po(text, catalog, width=100)
        output = output or folder / "i18n" / "messages.pot"
        try:
            output.parent.mkdir(parents=True, exist_ok=True)
            output.write_bytes(text.getvalue())
        except OSError as error:
            raise click.ClickException(f"{error}. Name another file with --output.") from None
        click.echo(f"Wrote {len(catalog)} message{'' if len(catalog) == 1 else 's'} to {output}.")

    def _folder(self, name: str) -> Path:
        modules = {module.name: module.path for module in self.fallback.modules}
        folder = modules.get(name, self.project.root / name)
        if not folder.is_dir():
            fix = suggest(name, modules, "`forecourt module list` shows the modules.")
            raise click.ClickException(f"There is no enabled module or folder `{name}`. {fix}")
        return folder


def _messages(file: Path) -> Iterator[_Found]:
    from babel.messages.extract import extract
    from jinja2 import TemplateSyntaxError
    from jinja2.ext import babel_extract

    method: Any
    if file.suffix == ".toml" and file.parent.name == "layout":
        layout = read_toml(file)
        texts = (layout.get("title"), layout.get("meta", {}).get("description"))
        yield from ((None, text, [], None) for text in texts if text)
        return
    if file.suffix == ".py":
        method, data = "python", file.read_bytes()
    elif file.suffix in TEMPLATE_SUFFIXES:
        method, data = babel_extract, read_text(file).encode()
    else:
        return
    options = {**_JINJA, "extensions": _JINJA_EXTENSIONS}
    try:
        yield from extract(method, io.BytesIO(data), comment_tags=["Translators:"], options=options)
    except (TemplateSyntaxError, SyntaxError, tokenize.TokenError) as error:
        where = f", line {error.lineno}" if hasattr(error, "lineno") else ""
        raise click.ClickException(f"{file}{where}: {error}. Correct that first.") from None
