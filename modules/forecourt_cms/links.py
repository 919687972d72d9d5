"""Links to stored pages, in any language and from any area."""

from __future__ import annotations

from urllib.parse import quote

from forecourt import Config, Request, SiteContext
from forecourt_cms import wildcards
from forecourt_cms.published import PublishedPages
from forecourt_site import FrontendContext, Site


class PageLinks:
    """Builds links on the first enabled domain of a language, which is the canonical one."""

    def __init__(
        self,
        current: SiteContext,
        published: PublishedPages,
        config: Config,
        request: Request | None,
    ) -> None:
        self._published = published
        self._mount = current.mount
        base = "/".join(config["http.base_url"].split("/")[:3])
        self._any_host = current.origin if request is not None else base
        self._known: dict[tuple[int, str], dict[str, str]] = {}

    def url(self, site: Site, language: str, path: str) -> str | None:
        """Return a path's full URL, or None if the site has no enabled domain in `language`."""
        domain = site.domain(language)
        if domain is None:
            return None
        path = self._mount + domain.prefix + ("" if domain.prefix and path == "/" else path)
        return (domain.origin or self._any_host) + quote(path, "/!$&()*+,:;=@")

    def translations(self, context: FrontendContext) -> dict[str, str]:
        """Return the URL of the context's page in each language that shows it, its own too."""
        page = context.page
        if page is None:
            return {}
        if (page.id, context.path) not in self._known:
            is_wildcard = wildcards.is_wildcard(page.content.path)
            rest = wildcards.rest(page.content.path, context.path)
            paths = {page.language: page.content.path}
            if len(context.site.languages) > 1:
                paths = self._published._paths(page.site, page.key) | paths
            urls = {
                language: self.url(context.site, language, wildcards.filled(path, rest))
                for language, path in sorted(paths.items())
                if wildcards.is_wildcard(path) == is_wildcard
            }
            self._known[page.id, context.path] = {k: url for k, url in urls.items() if url}
        return dict(self._known[page.id, context.path])
