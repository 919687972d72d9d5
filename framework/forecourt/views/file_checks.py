"""Reads every template and .po file for `forecourt check`. Start-up is spared that time."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import jinja2
from jinja2 import nodes

from forecourt.config.files import read_text
from forecourt.config.problems import ConfigurationError, Origin, Problem
from forecourt.views.catalogs import read_po
from forecourt.views.engine import Engine
from forecourt.views.fallback import TEMPLATE_SUFFIXES, Fallback
from forecourt.views.loader import refuse_own_parent
from forecourt.views.locales import lineage
from forecourt.views.themes import STOCK
from forecourt.views.translator import PLACEHOLDER

_Place = tuple[Fallback, str]
"""An area, and one of its themes."""
_USES = (nodes.Extends, nodes.Include, nodes.Import, nodes.FromImport)


def check_files(
    areas: Iterable[Fallback], filters: Iterable[str], label: Callable[[Path], str]
) -> Iterator[Problem]:
    """Yield what is wrong with the files of these areas, once for each file."""
    places = [(area, theme) for area in areas for theme in (STOCK, *area.themes)]
    engine = Engine(places[0][0], STOCK, {}, dict.fromkeys(filters, object))
    templates = _files(places, Fallback.template_folders, TEMPLATE_SUFFIXES)
    for file, own in templates.items():
        yield from _template(file, label(file), own, engine)
    for file, own in _files(places, Fallback.i18n_folders, (".po",)).items():
        if lineage(file.stem) and file.parent in own[0][0].i18n_folders(own[0][1]):
            yield from _catalog(file, label(file))
        else:
            fix = "Name it after its locale, directly in the i18n folder: de.po or pt_BR.po."
            yield Problem("warning", Origin(label(file)), "This .po file is never read.", fix)


def _files(
    places: list[_Place], folders: Callable[[Fallback, str], Iterable[Path]], ends: tuple[str, ...]
) -> dict[Path, list[_Place]]:
    """Return each file with the places in which it counts."""
    users: dict[Path, list[_Place]] = {}
    for place in places:
        for folder in folders(*place):
            users.setdefault(folder, []).append(place)
    found: dict[Path, list[_Place]] = {}
    for folder, own in users.items():
        for parent, children, names in os.walk(folder):
            children[:] = sorted(name for name in children if not name.startswith("."))
            for name in sorted(names):
                if name.endswith(ends) and not name.startswith("."):
                    found.setdefault(Path(parent, name), []).extend(own)
    return found


def _template(file: Path, label: str, places: list[_Place], engine: Engine) -> Iterator[Problem]:
    try:
        text = read_text(file, label)
        tree = engine.parse(text)
        used = list(_used(tree))
        refuse_own_parent(engine, text, [n for _, n in used if _leads_to(file, n, places)], file)
        engine.compile(tree, raw=True)  # Only this finds an unknown filter or test.
    except ConfigurationError as error:
        yield from error.problems
        return
    except jinja2.TemplateSyntaxError as error:
        cause = f"The template is not valid: {(error.message or '').rstrip('.')}."
        yield Problem("error", Origin(label, f"line {error.lineno}"), cause, "Correct it there.")
        return
    for line, name in used:
        # The rest of a relative name depends on what the template itself was called.
        wanted = name.removeprefix("!")
        paths = (path for area, theme in places for _, path in area.template_files(theme, wanted))
        if not name.startswith(("./", "../")) and not any(map(os.path.isfile, paths)):
            cause, fix = f"There is no template {name!r}.", "Create it, or correct the name."
            yield Problem("warning", Origin(label, f"line {line}"), cause, fix)


def _leads_to(file: Path, name: str, places: list[_Place]) -> bool:
    found = ((path for _, path in area.template_files(theme, name)) for area, theme in places)
    return any(next(filter(os.path.isfile, paths), None) == file for paths in found)


def _used(node: nodes.Node) -> Iterator[tuple[int, str]]:
    """Yield the names that a template cannot do without, with their lines."""
    if isinstance(node, _USES) and not getattr(node, "ignore_missing", False):
        if isinstance(name := getattr(node.template, "value", None), str):
            yield node.lineno, name
    elif not isinstance(node, nodes.If):
        for child in node.iter_child_nodes():
            yield from _used(child)


def _catalog(file: Path, label: str) -> Iterator[Problem]:
    try:
        catalog = read_po(file, label)
    except ConfigurationError as error:
        yield from error.problems
        return
    for (_, message), (forms, _, sources) in catalog.items():
        known = _names(sources) | ({"num"} if len(sources) > 1 else set())
        for name in sorted(_names(forms) - known):
            cause = f"The translation of {message!r} has %({name})s, and the message does not."
            yield Problem("warning", Origin(label), cause, "Keep the message's own placeholders.")


def _names(texts: Iterable[str]) -> set[str]:
    return {name for text in texts for name, _ in PLACEHOLDER.findall(text) if name}
