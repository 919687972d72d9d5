"""Reads gettext .po files, and stacks them: modules, then the theme, then the project."""

from __future__ import annotations

import contextlib
import gettext
import io
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from forecourt.config.files import read_text
from forecourt.config.problems import ConfigurationError, Origin, Problem
from forecourt.views.fallback import Fallback
from forecourt.views.locales import lineage, regular

Translation = tuple[tuple[str, ...], Callable[[int], int], tuple[str, ...]]
"""A message's forms, the plural rule of the file that they are from, and its original forms."""
Catalog = Mapping[tuple[str | None, str], Translation]
"""By context and message."""

_CHARSET = re.compile(rb"Content-Type:[^\n]*charset=([\w-]+)")
_LINE = re.compile(r'\s*(#.*|(msg[a-z_]+(\[\d+\])?\s+)?"([^"\\]|\\.)*+")?\s*')
_DATE_HEADER = re.compile(r'(?<=^")(?=(POT-Creation|PO-Revision)-Date:)', re.M | re.I)


class Catalogs:
    """An area's translations. A language's files are read when it is first asked for."""

    def __init__(self, fallback: Fallback) -> None:
        self._fallback = fallback
        self._reloads = fallback.reloads
        self._listings: dict[str, list[dict[str, Path]]] = {}
        self._names: dict[str, frozenset[str]] = {}
        self._stacked: dict[tuple[str, ...], tuple[object, Catalog]] = {}

    def locales(self, theme: str) -> frozenset[str]:
        """Return the locales that have a file."""
        if self._reloads or theme not in self._names:
            self._listings[theme] = listing = [
                {regular(file.stem): file for file in folder.glob("*.po") if lineage(file.stem)}
                for folder in self._fallback.i18n_folders(theme)
            ]
            self._names[theme] = frozenset().union(*listing)
        return self._names[theme]

    def get(self, theme: str, locale: str) -> Catalog:
        # Keyed by the names that have files, so made-up locales take no memory.
        known = self.locales(theme)
        key = (theme, *[name for name in lineage(locale) if name in known])
        if self._reloads or key not in self._stacked:
            files = [own[n] for own in self._listings[theme] for n in key[:0:-1] if n in own]
            stamp = [(file, file.stat().st_mtime_ns, file.stat().st_size) for file in files]
            if key not in self._stacked or self._stacked[key][0] != stamp:
                messages = {k: found for file in files for k, found in read_po(file).items()}
                self._stacked[key] = (stamp, messages)
        return self._stacked[key][1]


def read_po(file: Path, label: str | None = None) -> Catalog:
    """Return a file's finished translations: those that are neither empty nor fuzzy."""
    from babel.messages import pofile

    try:
        text = _for_babel(_text(file, label))
        catalog = pofile.read_po(io.StringIO(text), regular(file.stem), abort_invalid=True)
        plural = _plural_rule(catalog.plural_expr)
    except (pofile.PoFileError, ValueError, LookupError) as error:
        fault = str(error)
        if isinstance(error, pofile.PoFileError):
            fault = f"{fault.rpartition(' on ')[0]} on line {error.lineno + 1}"
        cause = f"The file is not a valid .po file: {fault}."
        fix = "Correct it there; `msgfmt --check` shows more."
        problem = Problem("error", Origin(label or str(file)), cause, fix)
        raise ConfigurationError([problem]) from None
    messages = {}
    for message in catalog:
        sources = (message.id,) if isinstance(message.id, str) else tuple(message.id)
        forms = (message.string,) if isinstance(message.string, str) else message.string or ()
        if sources[0] and any(forms) and not message.fuzzy:
            messages[message.context, sources[0]] = (tuple(forms), plural, sources)
    return messages


def _for_babel(text: str) -> str:
    """Babel takes any first and last character for a quote, and refuses a date that we ignore."""
    for number, line in enumerate(text.split("\n"), 1):
        if not _LINE.fullmatch(line):
            raise ValueError(f'line {number} is not one "quoted text", with \\" for a quote in it')
    return _DATE_HEADER.sub("X-", text)


def _plural_rule(expression: str) -> Callable[[int], int]:
    try:
        rule = gettext.c2py(expression)
        for number in range(200):
            rule(number)
    except (ValueError, ArithmeticError):
        raise ValueError(f"its Plural-Forms rule `{expression}` cannot be worked out") from None
    return rule


def _text(file: Path, label: str | None) -> str:
    try:
        return read_text(file, label)
    except ConfigurationError:
        # Unlike other files, this kind says which legacy code page it is in.
        with contextlib.suppress(OSError, LookupError, UnicodeError):
            data = file.read_bytes()
            if declared := _CHARSET.search(data):
                return data.decode(declared[1].decode())
        raise
