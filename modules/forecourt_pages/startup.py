"""The start-up step that loads the pages, and has what they need checked."""

from __future__ import annotations

from forecourt import Startup
from forecourt_pages.action import FilePage, ShowPage
from forecourt_pages.folders import lone_code, page_files
from forecourt_pages.loading import PageTable, load_pages, origin_of
from forecourt_pages.router import PagesRouter

_OPTIONAL_FOLDER = "app/pages"


class FindPages:
    def run(self, startup: Startup) -> None:
        routers = (startup.implementation(entry.target) for entry in startup.listed("routers"))
        if not any(cls and issubclass(cls, PagesRouter) for cls in routers):
            return
        project, are_usable = startup.project, _check_folders(startup)
        table = load_pages(project, list(page_files(project)) if are_usable else [])
        startup.provide(PageTable, table)
        startup.require(ShowPage)
        for problem in table.problems:
            startup.problems.error(problem.origin, problem.cause, problem.fix, problem.details)
        for page in (page for pages in table.by_path.values() for page in pages):
            _check_function(startup, page)
        for file in lone_code(project) if are_usable else ():
            cause = "This code never runs: there is no template beside it."
            fix = f"Create {file.stem}.html there, even an empty one, or start the name with `_`."
            startup.problems.warn(origin_of(file, project), cause, fix)


def _check_folders(startup: Startup) -> bool:
    """Say whether the folders can be searched for pages, whose code is then run."""
    root, config, are_usable = startup.project.root, startup.config, True
    folders = {f"pages.folders.{key}": (key, path) for key, path in config["pages.folders"].items()}
    if config["pages.dir"] != _OPTIONAL_FOLDER:
        folders["pages.dir"] = ("/", config["pages.dir"])
    for key, (prefix, folder) in folders.items():
        path = (root / str(folder)).resolve()
        cause = f"The pages under `{prefix}` are to be in {folder!r}, which"
        if not path.is_dir():
            fix = "Create it, or correct the path, which starts at the project's root."
            startup.problems.error(config.origin(key), f"{cause} is not a folder.", fix)
        elif (root / "app").is_relative_to(path):
            cause = f"{cause} would make a page of every template of the project."
            fix = f'Give them their own folder, like "{_OPTIONAL_FOLDER}".'
            startup.problems.error(config.origin(key), cause, fix)
            are_usable = False
    return are_usable


def _check_function(startup: Startup, page: FilePage) -> None:
    if page.function is None or page.source.code is None:
        return
    origin = origin_of(page.source.code, startup.project)
    for service in page.function.services.values():
        startup.require(service, origin)
    if "request" in page.function.required:
        cause = "The parameter `request` takes a segment of the URL, and not the request."
        startup.problems.warn(origin, cause, "Write `request: Request`, or rename it.")
    elif page.function.required and not page.source.path:
        cause = "This page never answers: the root index is `/` alone, which has no segments."
        startup.problems.warn(origin, cause, "Annotate services, and give the rest defaults.")
