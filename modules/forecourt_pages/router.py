"""The `pages` router."""

from __future__ import annotations

from typing import Any

from forecourt import Area, ConfigurationError, Match, Project, Request
from forecourt_pages.action import FilePage, Visit
from forecourt_pages.folders import page_files
from forecourt_pages.loading import PageTable, load_pages, origin_of, stamp_of

_MAX_SEGMENTS = 64


class PagesRouter:
    """Matches the page with the longest path whose function takes the segments that are left."""

    def __init__(self, table: PageTable, project: Project, area: Area) -> None:
        self._table = table
        self._project = project
        self._prefix = area.prefix
        self._reloads = project.mode == "developer"

    def match(self, request: Request) -> Match | None:
        table = self._reloaded() if self._reloads else self._table
        path = request.path.removeprefix(self._prefix)
        if path[1:].partition("/")[0] not in table.starts:
            return None
        segments = path.removesuffix("/").split("/", _MAX_SEGMENTS + 1)[1:]
        if "" in segments or len(segments) > _MAX_SEGMENTS:
            return None
        # The root index is left out of the search for any other path.
        for length in range(len(segments), 0, -1) if segments else (0,):
            for page in table.by_path.get("/".join(["", *segments[:length]]), ()):
                if (values := page.fit(segments[length:])) is not None:
                    return Match(page.action, {"page": Visit(page, values)})
        return None

    def explain(self, request: Request) -> list[dict[str, Any]]:
        """Name the page that matches, for `forecourt explain`."""
        if (match := self.match(request)) is None:
            return []
        visit = match.params["page"]
        origin = origin_of(visit.page.source.file, self._project)
        return [{"name": "page", "outcome": repr(visit), "origin": origin}]

    def routes(self) -> list[dict[str, Any]]:
        """Describe each page, for `forecourt routes`."""
        return [self._route(page) for pages in self._table.by_path.values() for page in pages]

    def _route(self, page: FilePage) -> dict[str, Any]:
        path = page.source.path
        pattern = page.function.pattern if page.function and path else ""
        return {
            "path": self._prefix + path + pattern or "/",
            "methods": list(page.action.methods),
            "target": page.source.template,
            "access": page.action.access,
            "origin": origin_of(page.source.file, self._project),
        }

    def _reloaded(self) -> PageTable:
        files = list(page_files(self._project))
        if stamp_of(files) != self._table.stamp:
            self._table = load_pages(self._project, files)
        if self._table.problems:
            raise ConfigurationError(self._table.problems)
        return self._table
