"""The start-up step that finds an area's themes and layouts, and checks the view settings."""

from __future__ import annotations

import os
import re
from pathlib import Path

from forecourt.config.declarations import GLOBAL
from forecourt.config.problems import suggest
from forecourt.di.areas import DEFAULT_AREA
from forecourt.di.startup import Startup
from forecourt.http.routing.routers import Routes
from forecourt.views.fallback import Fallback
from forecourt.views.layout_checks import LayoutCheck
from forecourt.views.layout_files import read_layouts
from forecourt.views.layouts import Layouts
from forecourt.views.locales import lineage
from forecourt.views.templates import Templates
from forecourt.views.themes import DESIGN, STOCK, Themes, read_themes

_FOLDERS = (("view.dir", "app/templates"), ("static.dir", "app/web"), ("i18n.dir", "app/i18n"))


class PrepareViews:
    def run(self, startup: Startup) -> None:
        area, reader = startup.area, startup._declarations.reader
        # Jobs and commands write to the site's visitors, so they use the frontend's views.
        themed = area.name if area.serves_requests else DEFAULT_AREA
        themes = read_themes(themed, reader, startup._declarations.problems)
        levels = tuple(dict.fromkeys((area.name, themed, "base")))
        fallback = Fallback(startup.project, themes, levels, _aliases(startup))
        # An area with no pages of its own reads the layout files if it ever needs them.
        names = (STOCK, *themes) if area.serves_requests else ()
        documents = {theme: read_layouts(fallback, theme, reader) for theme in names}
        startup.provide(Themes, themes)
        startup.provide(Fallback, fallback)
        startup.provide(Layouts, Layouts(fallback, documents))
        startup.require(Templates)
        for entry in startup.listed("template_filters"):
            cls = startup.implementation(entry.target)
            if cls and not any("__call__" in vars(base) for base in cls.__mro__):
                cause = f"The filter `{entry.name}` cannot be called."
                startup.problems.error(entry.origin, cause, "Add `def __call__(self, value)`.")
        if area.name == GLOBAL:
            _check_settings(startup)
            _check_folders(startup)
        elif area.serves_requests:
            chosen = _chosen_theme(startup, fallback)
            of_actions = set(startup._graph.given[Routes].handles.values())
            for theme in dict.fromkeys((chosen, *themes)):
                LayoutCheck(startup, fallback, theme, documents[theme], of_actions).run()


def _aliases(startup: Startup) -> dict[str, Path]:
    project, config = startup.project, startup.config
    aliases = {"": project.root / config["view.dir"]}
    for entry in startup.listed("template_folders"):
        startup.require(entry.target, entry.origin, method="folders")
        cls = startup.implementation(entry.target)
        if cls is not None and hasattr(cls, "folders"):
            aliases |= cls().folders(project)
    for alias, folder in config["view.folders"].items():
        if isinstance(folder, (str, Path)) and (project.root / folder).is_dir():
            aliases[alias] = project.root / folder
        else:
            startup._declarations.problems.error(
                config.origin(f"view.folders.{alias}"),
                f"The alias `{alias}` stands for {folder!r}, which is not a folder.",
                "Create it, or correct the path, which starts at the project's root.",
            )
    return aliases


def _chosen_theme(startup: Startup, fallback: Fallback) -> str:
    area, config = startup.area.name, startup.config
    key = f"view.themes.{area}"
    theme = config.get(key, STOCK)
    if not isinstance(theme, str) or theme not in fallback.themes:
        fix = suggest(str(theme), fallback.themes, f"Create {DESIGN}/{area}/{theme}/.")
        startup.problems.error(config.origin(key), f"There is no theme `{theme}`.", fix)
        return STOCK
    if area == DEFAULT_AREA and (layout := config["view.layout"]):
        paths = [path for _, path in fallback.template_files(theme, layout)]
        if not any(map(os.path.isfile, paths)):
            tried = map(startup._declarations.reader.label, paths)
            cause, fix = f"There is no template {layout!r}.", "Create it, or correct the name."
            startup.problems.error(config.origin("view.layout"), cause, fix, tried)
    return theme


def _check_settings(startup: Startup) -> None:
    config, problems = startup.config, startup._declarations.problems
    for area in config["view.themes"].keys() - startup.areas.keys():
        cause = f"There is no area `{area}`, so this theme is not used."
        fix = suggest(area, startup.areas, "Remove the line.")
        problems.warn(config.origin(f"view.themes.{area}"), cause, fix)
    if not lineage(config["i18n.locale"]):
        cause = f"{config['i18n.locale']!r} is not the name of a locale."
        problems.error(config.origin("i18n.locale"), cause, 'Write it like "de" or "pt_BR".')
    if not re.fullmatch("[A-Za-z]{3}", config["i18n.currency"]):
        cause = f"{config['i18n.currency']!r} is not the code of a currency."
        problems.error(config.origin("i18n.currency"), cause, 'Write it like "EUR" or "USD".')
    if config["static.publish"] not in ("copy", "symlink"):
        cause = f"Static files cannot be published by {config['static.publish']!r}."
        problems.error(config.origin("static.publish"), cause, 'Use "copy" or "symlink".')
    if (zone := config["i18n.timezone"]) != "UTC":
        from zoneinfo import ZoneInfo, available_timezones

        try:
            ZoneInfo(zone)
        except (KeyError, ValueError, OSError):
            fix = suggest(zone, available_timezones(), 'Write it like "Europe/Berlin".')
            problems.error(config.origin("i18n.timezone"), f"There is no time zone {zone!r}.", fix)


def _check_folders(startup: Startup) -> None:
    project, config, problems = startup.project, startup.config, startup._declarations.problems
    for key, default in _FOLDERS:
        if config[key] != default and not (project.root / config[key]).is_dir():
            fix = "Create it, or correct the path, which starts at the project's root."
            problems.warn(config.origin(key), f"`{key}`, {config[key]!r}, is not a folder.", fix)
    web, published = (project.root / config["static.dir"]).resolve(), project.pub / "static"
    private = (*(project.root / name for name in ("etc", "modules", DESIGN)), project.var)
    if any(folder.resolve().is_relative_to(web) for folder in private):
        cause = "All that is in `static.dir` is public, and it holds the project's own files."
    elif published.resolve().is_relative_to(web) or web.is_relative_to(published.resolve()):
        cause = "`static.dir` overlaps pub/static/, where its files are published."
    else:
        return
    problems.error(config.origin("static.dir"), cause, 'Give it its own folder, like "app/web".')
