"""The start-up step that loads the pages, and has what they need checked."""

from __future__ import annotations

from forecourt import Startup
from forecourt_pages.action import ShowPage
from forecourt_pages.folders import page_files
from forecourt_pages.loading import PageTable, load_pages, origin_of
from forecourt_pages.router import PagesRouter


class FindPages:
    def run(self, startup: Startup) -> None:
        routers = (startup.implementation(entry.target) for entry in startup.listed("routers"))
        if not any(cls and issubclass(cls, PagesRouter) for cls in routers):
            return
        project, config = startup.project, startup.config
        for prefix, folder in config["pages.folders"].items():
            if not (project.root / str(folder)).is_dir():
                startup.problems.error(
                    config.origin(f"pages.folders.{prefix}"),
                    f"The pages under `{prefix}` are to be in {folder!r}, which is not a folder.",
                    "Create it, or correct the path, which starts at the project's root.",
                )
        table = load_pages(project, list(page_files(project)))
        startup.provide(PageTable, table)
        startup.require(ShowPage)
        for problem in table.problems:
            startup.problems.error(problem.origin, problem.cause, problem.fix, problem.details)
        for page in (page for pages in table.by_path.values() for page in pages):
            if page.function and page.source.code:
                for service in page.function.services.values():
                    startup.require(service, origin_of(page.source.code, project))
