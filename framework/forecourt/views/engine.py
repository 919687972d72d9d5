"""Jinja2, set up for one theme. This is imported when the first template is rendered."""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from types import MethodType
from typing import Any, cast

import jinja2
from jinja2 import nodes
from jinja2.environment import TemplateModule
from jinja2.ext import InternationalizationExtension
from jinja2.parser import Parser
from jinja2.runtime import Context

from forecourt.config.files import read_text
from forecourt.views.fallback import Fallback
from forecourt.views.helper import Helper, as_filter
from forecourt.views.loader import Loader, split_layer

Lookups = Mapping[str, Callable[[], Any]]
GETTEXT_NAMES = ("gettext", "ngettext", "pgettext", "npgettext")


class _Context(Context):
    def call(self, callee: Any, /, *args: Any, **kwargs: Any) -> Any:
        # Jinja's search for what a callable wants passed takes longer than most methods run.
        if type(callee) is not MethodType or hasattr(callee.__func__, "jinja_pass_arg"):
            return super().call(callee, *args, **kwargs)
        kwargs.pop("_block_vars", None)
        kwargs.pop("_loop_vars", None)
        try:
            return callee(*args, **kwargs)
        except StopIteration:
            return self.environment.undefined("A method raised StopIteration.")


class Compiled(jinja2.Template):
    def _get_default_module(self, ctx: Context | None = None) -> TemplateModule:
        # Jinja keeps what an imported template set at its top, in the first visitor's language.
        return self.make_module()

    @cached_property
    def extends(self) -> str | bool:
        """The name that it extends, True for one that is computed, or False."""
        source = read_text(Path(self.filename or ""))
        found = self.environment.parse(source).find(nodes.Extends)
        name = found and getattr(found.template, "value", None)
        return name if isinstance(name, str) else found is not None

    def has_frame(self) -> bool:
        """Say whether it extends a template other than the one that it overrides."""
        if isinstance(self.extends, str) and self.extends.startswith("!"):
            overridden = self.environment.get_template(self.extends, self.name)
            return cast(Compiled, overridden).has_frame()
        return bool(self.extends)


class Trans(InternationalizationExtension):
    """`{% trans %}`, whose own text is HTML, as the argument of `_()` is not."""

    def parse(self, parser: Parser) -> nodes.Node | list[nodes.Node]:
        parsed = super().parse(parser)
        output = parsed[-1] if isinstance(parsed, list) else parsed
        call = next(output.find_all(nodes.Call))
        call.args = [
            nodes.MarkSafeIfAutoescape(arg) if isinstance(getattr(arg, "value", 0), str) else arg
            for arg in call.args
        ]
        # Jinja has doubled each %, and only a message with values is searched for those.
        call.kwargs.append(nodes.Keyword("_trans", nodes.Const(True)))
        return parsed


class Engine(jinja2.Environment):
    template_class = Compiled
    context_class = _Context
    loader: Loader

    def __init__(self, fallback: Fallback, theme: str, helpers: Lookups, filters: Lookups) -> None:
        super().__init__(
            loader=Loader(fallback, theme),
            autoescape=True,
            auto_reload=fallback.reloads,
            cache_size=5000,
            extensions=[Trans, "jinja2.ext.do", "jinja2.ext.loopcontrols"],
        )
        self.exists = lru_cache(maxsize=0 if fallback.reloads else 512)(self._exists)
        vars(self)["newstyle_gettext"] = True
        self.policies["ext.i18n.trimmed"] = True
        self.globals |= {name: Helper(get) for name, get in helpers.items()}
        self.filters |= {name: as_filter(get) for name, get in filters.items()}

    def _exists(self, name: str) -> bool:
        try:
            self.get_template(name)
        except jinja2.TemplateNotFound:
            return False
        return True

    def make_globals(self, d: Any) -> Any:
        # Jinja's ChainMap is copied for each render, at several times the cost of a dict.
        return {**self.globals, **d} if d else self.globals

    @cached_property
    def wrapper(self) -> jinja2.Template:
        """Hands `content` to a layout, be that as a variable or as a block."""
        return self.from_string(
            "{% extends _layout %}{% block content %}{{ content }}{% endblock %}"
        )

    def join_path(self, template: str, parent: str) -> str:
        if template.startswith("!"):
            return f"!{self.loader.layers.get(parent, -1) + 1}!{template[1:]}"
        if template.startswith(("./", "../")):
            alias, colons, file = split_layer(parent)[1].rpartition("::")
            return alias + colons + posixpath.normpath(posixpath.join(file, "..", template))
        return template
