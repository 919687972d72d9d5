"""The error pages that an area has unless it picks another ErrorRenderer."""

from __future__ import annotations

import werkzeug

from forecourt.di.markers import Lazy
from forecourt.http.errors import ErrorRenderer, ErrorReports, Failure
from forecourt.http.request import Request
from forecourt.http.results import Raw, Result
from forecourt.views.page import Documents
from forecourt.views.results import HTML


class ErrorPages(ErrorRenderer):
    """Renders forecourt::errors/<status>.html, or else forecourt::errors/error.html.

    Only a 404 shows the layout's blocks, which may need what has just failed, or a login.
    """

    def __init__(self, documents: Lazy[Documents], reports: ErrorReports) -> None:
        self._documents = documents
        self._reports = reports

    def render(self, request: Request, failure: Failure) -> Result | werkzeug.Response:
        parts = self._documents()
        if failure.status == 404 and parts.objects.area == "frontend":
            try:
                return self._page(parts, failure, bare=False)
            except Exception as error:
                self._reports.report(error, "while rendering the blocks of the 404 page")
        return self._page(parts, failure, bare=True)

    def _page(self, parts: Documents, failure: Failure, bare: bool) -> Result:
        # The action that failed may have described its own page already.
        parts.head.clear()
        parts.assets.clear()
        own = f"forecourt::errors/{failure.status}.html"
        name = own if parts.templates.exists(own) else "forecourt::errors/error.html"
        html = parts.templates.render(name, {"failure": failure, "bare": bare})
        return Raw(html, HTML, status=failure.status)
