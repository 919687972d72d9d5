"""The view model of the language switcher."""

from __future__ import annotations

from babel import Locale, UnknownLocaleError

from forecourt import Lazy
from forecourt_cms import PageLinks
from forecourt_site import FrontendContextReader


class Languages:
    def __init__(self, reader: FrontendContextReader, links: Lazy[PageLinks]) -> None:
        self._reader = reader
        self._links = links

    def others(self) -> list[tuple[str, str, str]]:
        """Return the tag, the name and the link of each other language of the site."""
        context, found = self._reader.context, []
        others = [language for language in context.site.languages if language != context.locale]
        is_stored = bool(others) and context.page is not None and context.status == 200
        translations = self._links().translations(context) if is_stored else {}
        for language in others:
            # Code answers at one path in every language. A stored page may have no translation.
            path = context.path if context.page is None else "/"
            if url := translations.get(language) or self._links().url(context.site, language, path):
                found.append((language.replace("_", "-"), _name(language), url))
        return found


def _name(language: str) -> str:
    try:
        return Locale.parse(language).display_name or language
    except UnknownLocaleError:
        return language
