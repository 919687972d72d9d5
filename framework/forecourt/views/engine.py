"""Jinja2, set up for one theme. This is imported when the first template is rendered."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, cast

import jinja2
from jinja2 import nodes
from jinja2.environment import TemplateModule
from jinja2.ext import InternationalizationExtension
from jinja2.parser import Parser
from jinja2.runtime import Context

from forecourt.config.files import read_text
from forecourt.config.problems import suggest
from forecourt.views.fallback import Fallback, file_stamp

GETTEXT_NAMES = ("gettext", "ngettext", "pgettext", "npgettext")
_FROM_LAYER = re.compile(r"(?:!(\d+)!)?(.*)", re.DOTALL)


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


class Helper:
    """Stands for a helper in templates, and looks it up in the current scope at each use."""

    jinja_pass_arg = None

    def __init__(self, get: Callable[[], Any]) -> None:
        self._get = get

    @jinja2.pass_context
    def __call__(self, context: Context, /, *args: Any, **kwargs: Any) -> Any:
        helper = self._get()
        if getattr(helper, "takes_context", False):
            return helper(context.get_all(), *args, **kwargs)
        return helper(*args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._get(), name)

    # Python looks these up on the class, so `__getattr__` does not pass them on.
    def __bool__(self) -> bool:
        return bool(self._get())

    def __str__(self) -> str:
        # `{{ date }}` may mean a variable that is missing, and a repr could show a secret.
        helper = self._get()
        has_text = any("__str__" in vars(cls) for cls in type(helper).__mro__[:-1])
        return str(helper) if has_text else ""

    def __len__(self) -> int:
        return len(self._get())

    def __iter__(self) -> Iterator[Any]:
        yield from self._get()

    def __contains__(self, item: object) -> bool:
        return item in self._get()

    def __getitem__(self, key: object) -> Any:
        return self._get()[key]


class Loader(jinja2.BaseLoader):
    """Loads "alias::name", and "!2!alias::name", which starts the search at layer 2."""

    def __init__(self, fallback: Fallback, theme: str) -> None:
        self.layers: dict[str, int] = {}
        self._fallback = fallback
        self._theme = theme

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        start, name = _split(template)
        places = [p for p in self._fallback.template_files(self._theme, name) if p[0] >= start]
        paths = [path for _, path in places]
        stamps = [file_stamp(path) for path in paths]
        for (layer, path), stamp in zip(places, stamps, strict=True):
            if stamp:
                self.layers[template] = layer
                return read_text(path), str(path), lambda: stamps == list(map(file_stamp, paths))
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


class Engine(jinja2.Environment):
    template_class = Compiled
    loader: Loader

    def __init__(
        self, fallback: Fallback, theme: str, helpers: Mapping[str, Callable[[], Any]]
    ) -> None:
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
            alias, colons, file = _split(parent)[1].rpartition("::")
            return alias + colons + posixpath.normpath(posixpath.join(file, "..", template))
        return template


def _split(template: str) -> tuple[int, str]:
    parts = _FROM_LAYER.fullmatch(template)
    assert parts is not None
    return int(parts[1] or 0), parts[2]
