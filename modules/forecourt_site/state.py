"""What the kernel's steps work on, and what they leave for others to read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

from forecourt import Lazy, Request, SiteContext
from forecourt_site.directory import SiteDirectory
from forecourt_site.records import Domain, Site


@dataclass(frozen=True)
class FrontendContext:
    """What a request was resolved to. `page` is None unless a stored page answers it."""

    site: Site
    domain: Domain | None
    locale: str
    path: str
    theme: str = ""
    layout: str = ""
    page: Any = None
    params: Mapping[str, Any] = field(default_factory=dict)
    status: int = 200
    is_preview: bool = False


class FrontendState:
    """One request's working notes. Only steps change it; others take FrontendContextReader.

    `revision` is the one to preview. `status` is 404 in the run that looks for an error page.
    `is_explained` is True under `forecourt explain`, where a step must change nothing outside.
    """

    # Defaults on the class keep it cheap to make, as every frontend request does.
    path = "/"
    site: Site | None = None
    domain: Domain | None = None
    locale = ""
    revision: Any = None
    page: Any = None
    params: Mapping[str, Any] = MappingProxyType({})
    layout = ""
    theme = ""
    status = 200
    context: FrontendContext | None = None
    committed: FrontendContext | None = None
    is_explained = False

    def __init__(self, request: Request) -> None:
        self.request = request
        self.path = request.path


class FrontendContextReader:
    """A read-only view of what the kernel has resolved. It works in jobs and commands too."""

    def __init__(
        self,
        request: Request | None,
        state: Lazy[FrontendState],
        site: Lazy[SiteContext],
        directory: SiteDirectory,
    ) -> None:
        self._request = request
        self._state = state
        self._site = site
        self._directory = directory

    @property
    def context(self) -> FrontendContext:
        """The stored page's context once it is committed, else one that has only the site."""
        state = None if self._request is None else self._state()
        if state and state.committed:
            return state.committed
        current = self._site()
        site = self._directory.get(current.site or "") or self._directory.default()
        domain = getattr(current, "domain", None)
        path = "/" if self._request is None else self._request.path
        return FrontendContext(site, domain, current.locale, path, current.theme)
