"""Finds and renders Jinja2 templates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import jinja2

from forecourt.config.files import read_text
from forecourt.config.project import Project
from forecourt.di.areas import Area
from forecourt.di.markers import Lazy
from forecourt.http.url import Url


class Templates:
    """Renders "module::name.html" from that module's view/, and a bare name from `view.dir`."""

    def __init__(self, project: Project, area: Area, url: Lazy[Url]) -> None:
        self._folders = {
            module.name: [module.path / "view" / name / "templates" for name in (area.name, "base")]
            for module in project.modules
        }
        self._folders[""] = [project.root / project.config["view.dir"]]
        self._jinja = jinja2.Environment(loader=jinja2.FunctionLoader(self._load), autoescape=True)
        self._jinja.globals["url"] = lambda *target, **params: url()(*target, **params)

    def render(self, name: str, context: Mapping[str, Any] | None = None) -> str:
        """Return the template's text, with `context` filled in and escaped."""
        return self._jinja.get_template(name).render(context or {})

    def _load(self, name: str) -> str | None:
        alias, _, file = name.rpartition("::")
        parts = jinja2.loaders.split_template_path(file if "." in file else f"{file}.html")
        paths = (folder.joinpath(*parts) for folder in self._folders.get(alias, ()))
        return next((read_text(path) for path in paths if path.is_file()), None)
