"""What the CMS tells the HTML cache. It is loaded only where that module is enabled."""

from __future__ import annotations

from datetime import datetime

from forecourt import Scope
from forecourt_cms.frontend.steps import FrontendContextResolved
from forecourt_cms.horizon import Horizon
from forecourt_page_cache import CacheTags


class TagResponse:
    """Tags the response with its site, page, layout and theme."""

    def __init__(self, tags: CacheTags) -> None:
        self._tags = tags

    def execute(self, event: FrontendContextResolved) -> None:
        context = event.context
        self._tags.add(
            f"site:{context.site.code}",
            f"page:{context.page.id}",
            f"layout:{context.layout or 'default'}",
            f"theme:{context.theme or 'default'}",
        )


class CachedHorizon(Horizon):
    def __init__(self, scope: Scope, tags: CacheTags) -> None:
        super().__init__(scope)
        self._tags = tags

    def _move_to(self, moment: datetime) -> None:
        super()._move_to(moment)
        self._tags.expire_at(moment)
