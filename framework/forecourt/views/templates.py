"""Renders Jinja2 templates in the theme of the current scope."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, cast

from markupsafe import Markup

from forecourt.di.markers import Lazy, Listed
from forecourt.http.site import SiteContext
from forecourt.views.fallback import Fallback
from forecourt.views.translator import Translator

if TYPE_CHECKING:
    from forecourt.views.engine import Compiled, Engine

_DOCUMENT = re.compile(r"\s*<(!doctype|html)", re.IGNORECASE)


class Templates:
    """Renders "module::name.html" by the fallback order, and a bare name from `view.dir`."""

    def __init__(
        self,
        fallback: Fallback,
        site: Lazy[SiteContext],
        translator: Lazy[Translator],
        helpers: Annotated[Mapping[str, Lazy[Any]], Listed("template_helpers")],
        filters: Annotated[Mapping[str, Lazy[Any]], Listed("template_filters")],
    ) -> None:
        self._fallback = fallback
        self._site = site
        self._translator = translator
        self._helpers = helpers
        self._filters = filters
        self._layout: str = fallback.project.config["view.layout"]
        self._engines: dict[str, Engine] = {}

    def render(
        self, name: str, context: Mapping[str, Any] | None = None, *, wrap: bool = False
    ) -> str:
        """Return the template's text, with `context` filled in and escaped.

        With `wrap`, a template that extends nothing is put into `view.layout`, if that is set.
        """
        engine = self._engine()
        template = cast("Compiled", engine.get_template(name))
        if not (wrap and self._layout) or template.has_frame():
            return template.render(context or {})
        page = template.make_module(dict(context or {}))
        content = str(page)
        if _DOCUMENT.match(content):
            return content
        own = {"content": Markup(content), "_layout": self._layout}
        return engine.wrapper.render({**(context or {}), **vars(page), **own})

    def exists(self, name: str) -> bool:
        """Say whether the current theme, or what it falls back to, has this template."""
        return self._engine().exists(name)

    def _engine(self) -> Engine:
        theme = self._site().theme
        if theme not in self._engines:
            from forecourt.views.engine import GETTEXT_NAMES, Engine

            self._fallback.themes.folders(theme)  # refuses a name that is no theme's
            helpers = {**{name: self._method(name) for name in GETTEXT_NAMES}, **self._helpers}
            self._engines.setdefault(theme, Engine(self._fallback, theme, helpers, self._filters))
        return self._engines[theme]

    def _method(self, name: str) -> Callable[[], Any]:
        return lambda: getattr(self._translator(), name)
