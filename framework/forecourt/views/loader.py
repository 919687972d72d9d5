"""Finds a template's source for Jinja2, by the fallback order."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from pathlib import Path

import jinja2
from jinja2 import nodes

from forecourt.config.files import read_text
from forecourt.config.problems import suggest
from forecourt.views.fallback import Fallback, file_stamp

_FROM_LAYER = re.compile(r"(?:!(\d+)!)?(.*)", re.DOTALL)


class Loader(jinja2.BaseLoader):
    """Loads "alias::name", and "!2!alias::name", which starts the search at layer 2."""

    def __init__(self, fallback: Fallback, theme: str) -> None:
        self.layers: dict[str, int] = {}
        self._fallback = fallback
        self._theme = theme

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        start, name = split_layer(template)
        places = [p for p in self._fallback.template_files(self._theme, name) if p[0] >= start]
        paths = [path for _, path in places]
        stamps = [file_stamp(path) for path in paths]
        for (layer, path), stamp in zip(places, stamps, strict=True):
            if stamp:
                self.layers[template] = layer
                text = read_text(path)
                refuse_own_parent(environment, text, {template}, path)
                return text, str(path), lambda: stamps == list(map(file_stamp, paths))
        raise jinja2.TemplateNotFound(name, self._why_missing(name, start, paths))

    def _why_missing(self, name: str, start: int, paths: list[Path]) -> str:
        cause = f"There is no {'further ' if start else ''}template {name!r}."
        alias, known = name.rpartition("::")[0], self._fallback.known_aliases()
        if alias and alias not in known:
            fix = suggest(alias, known, "Enable that module, or add it under [view.folders].")
            return f"{cause} No module or folder is called {alias!r}. {fix}"
        if not paths:
            fix = 'Write its path plainly, with no "..", "./", "//" or backslash in it.'
            return f"{cause} {'Remove the `!`.' if start else fix}"
        root = f"{self._fallback.project.root}/"
        tried = "".join(f"\n  {str(path).removeprefix(root)}" for path in paths)
        return f"{cause} Create one of these, which were tried in this order:{tried}"


def split_layer(template: str) -> tuple[int, str]:
    parts = _FROM_LAYER.fullmatch(template)
    assert parts is not None
    return int(parts[1] or 0), parts[2]


def refuse_own_parent(
    environment: jinja2.Environment, text: str, names: Collection[str], file: Path
) -> None:
    """Raise if a template extends one of its own `names`, which Jinja would follow for ever."""
    stems = {name.removesuffix(".html") for name in names}
    if any(stem in text for stem in stems) and "extends" in text:
        found = environment.parse(text, file.name, str(file)).find(nodes.Extends)
        parent = getattr(found and found.template, "value", None)
        if found and isinstance(parent, str) and parent.removesuffix(".html") in stems:
            cause = f'It extends itself. For the one that it overrides, write "!{parent}"'
            raise jinja2.TemplateSyntaxError(cause, found.lineno, file.name, str(file))
