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

Translation = tuple[tuple[str, ...], Callable[[int], int]]
"""A message's forms, and the plural rule of the file that they are from."""
Catalog = Mapping[tuple[str | None, str], Translation]
"""By context and message."""

_CHARSET = re.compile(rb"Content-Type:[^\n]*charset=([\w-]+)")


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


def read_po(file: Path) -> Catalog:
    """Return a file's finished translations: those that are neither empty nor fuzzy."""
    from babel.messages import pofile

    try:
        catalog = pofile.read_po(io.StringIO(_text(file)), regular(file.stem), abort_invalid=True)
        plural = gettext.c2py(catalog.plural_expr)
    except (pofile.PoFileError, ValueError, LookupError) as error:
        fault = str(error)
        if isinstance(error, pofile.PoFileError):
            fault = f"{fault.rpartition(' on ')[0]} on line {error.lineno + 1}"
        cause = f"The file is not a valid .po file: {fault}."
        fix = "Correct it there; `msgfmt --check` shows more."
        raise ConfigurationError([Problem("error", Origin(str(file)), cause, fix)]) from None
    messages = {}
    for message in catalog:
        text = message.id if isinstance(message.id, str) else message.id[0]
        forms = (message.string,) if isinstance(message.string, str) else message.string or ()
        if text and any(forms) and not message.fuzzy:
            messages[message.context, text] = (tuple(forms), plural)
    return messages


def _text(file: Path) -> str:
    try:
        return read_text(file)
    except ConfigurationError:
        # Unlike other files, this kind says which legacy code page it is in.
        with contextlib.suppress(OSError, LookupError, UnicodeError):
            data = file.read_bytes()
            if declared := _CHARSET.search(data):
                return data.decode(declared[1].decode())
        raise
