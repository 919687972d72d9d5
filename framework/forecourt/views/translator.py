"""Translates messages into the locale of the current scope."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from markupsafe import Markup, escape

from forecourt.http.site import SiteContext
from forecourt.views.catalogs import Catalog, Catalogs

PLACEHOLDER = re.compile(r"%(?:%|\((\w+)\)([-+0 #]?\d{0,2}(?:\.\d{1,2})?[sdif]))")


class Translator:
    """Follows `SiteContext.locale` and `theme`. Keyword arguments fill `%(name)s` placeholders.

    The result is plain text, which a template escapes. If the message or a value is `Markup`,
    the result is too, with all its other parts escaped.
    """

    def __init__(self, site: SiteContext, catalogs: Catalogs) -> None:
        self._site = site
        self._catalogs = catalogs
        self._loaded: dict[tuple[str, str], Catalog] = {}

    def __call__(self, message: str, /, **values: Any) -> str:
        """The same as `gettext`."""
        return self.gettext(message, **values)

    def gettext(self, message: str, /, **values: Any) -> str:
        """Return the translation of `message`, or `message` itself if there is none."""
        return _fill(message, self._find(None, message, None) or message, values)

    def pgettext(self, context: str, message: str, /, **values: Any) -> str:
        """Translate a message that has several meanings, of which `context` names one."""
        return _fill(message, self._find(context, message, None) or message, values)

    def ngettext(self, singular: str, plural: str, number: int, /, **values: Any) -> str:
        """Return the form that suits `number`, which also fills `%(num)s`."""
        return self.npgettext(None, singular, plural, number, **values)

    def npgettext(
        self, context: str | None, singular: str, plural: str, number: int, /, **values: Any
    ) -> str:
        """`ngettext` with a context."""
        text = self._find(context, singular, number) or (singular if number == 1 else plural)
        return _fill(singular, text, {"num": number, **values})

    def _find(self, context: str | None, message: str, number: int | None) -> str | None:
        key = (self._site.theme, self._site.locale)
        if key not in self._loaded:
            self._loaded[key] = self._catalogs.get(*key)
        found = self._loaded[key].get((context, message))
        if found is None:
            return None
        forms, plural, _ = found
        # gettext's rules are for whole numbers. A fraction takes the form for 2.
        index = 0 if number is None else plural(abs(int(number)) if number % 1 == 0 else 2)
        return forms[index] if index < len(forms) else None


def _fill(message: Any, text: Any, values: Mapping[str, Any]) -> str:
    is_html = hasattr(message, "__html__")
    has_html = is_html or any(hasattr(value, "__html__") for value in values.values())

    def value_of(placeholder: re.Match[str]) -> str:
        name, form = placeholder.groups()
        if name not in values:  # A slip in a translation must not take the page down.
            return placeholder[0] if name else "%"
        value = values[name]
        if isinstance(value, (int, float, Decimal)):
            with contextlib.suppress(ValueError, OverflowError):  # %d has no form for NaN
                value = f"%{form}" % value
        return str(escape(value) if has_html else value)

    text = str(escape(text) if has_html and not is_html else text)
    filled = PLACEHOLDER.sub(value_of, text) if values else text
    return Markup(filled) if has_html else filled
