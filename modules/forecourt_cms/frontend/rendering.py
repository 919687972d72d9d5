"""Turns a resolved context into a Page, with its widgets, head, manifest and headers."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import Annotated, Any

from forecourt import Assets, Head, Lazy, Listed, ObjectManager, Page, Request, Response
from forecourt_cms.frontend.manifest import ManifestContributor, ManifestResolver
from forecourt_cms.horizon import Lifetime
from forecourt_cms.links import PageLinks
from forecourt_cms.published import PublishedPages
from forecourt_cms.widgets.body import Bodies
from forecourt_site import FrontendContext

_PREVIEW_HEADERS = (
    ("Cache-Control", "no-store"),
    ("X-Robots-Tag", "noindex"),
    ("Referrer-Policy", "no-referrer"),
)


class _PublicPage(Page):
    def render(self, request: Request, objects: ObjectManager) -> Response:
        response = super().render(request, objects)
        if "Cache-Control" not in response.headers:  # only now have all blocks read their dates
            response.headers.add("Cache-Control", objects.get(Lifetime).cache_control())
        return response


class PageRenderer:
    def __init__(
        self,
        bodies: Bodies,
        resolver: ManifestResolver,
        contributors: Annotated[
            Sequence[Lazy[ManifestContributor]], Listed("manifest_contributors")
        ],
        published: PublishedPages,
        links: PageLinks,
        head: Head,
        assets: Assets,
    ) -> None:
        self._bodies = bodies
        self._resolver = resolver
        self._contributors = contributors
        self._published = published
        self._links = links
        self._head = head
        self._assets = assets

    def page(self, context: FrontendContext) -> Page:
        """Widgets run here, inside the action, so that one can raise NotFound or set the title."""
        content = context.page.content
        self._head.set_title(content.title)
        if content.description:
            self._head.meta("description", content.description)
        is_public = context.status == 200 and not context.is_preview
        if is_public:
            self._add_links(context)
        else:
            self._head.meta("robots", "noindex")
        values: dict[str, Any] = {"context": context, "page": context.page}
        stored = self._published._sanitised.get(context.page.id)
        values["body"] = self._bodies.render(content.body, stored)
        values["manifest"] = manifest = copy.copy(self._resolver.resolve(context))
        # A resolver may hand out one object for every page.
        manifest.flags, manifest.scripts = copy.deepcopy(manifest.flags), list(manifest.scripts)
        for contributor in self._contributors:
            contributor().contribute(context, manifest)
        for script in manifest.scripts:
            self._assets.add(script, "module" if script.endswith(".mjs") else "js")
        return (_PublicPage if is_public else Page)(
            values,
            handle="cms.page",
            handles=[context.layout] if context.layout else [],
            status=context.status,
            headers=_PREVIEW_HEADERS if context.is_preview else None,
        )

    def _add_links(self, context: FrontendContext) -> None:
        urls = self._links.translations(context)
        if context.page.language in urls:
            self._head.link("canonical", urls[context.page.language])
        if len(urls) > 1:
            for language, url in urls.items():
                self._head.link("alternate", url, hreflang=language.replace("_", "-"))
