"""The stock entries of `[lists.page_steps]`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from types import MappingProxyType

from werkzeug.exceptions import Forbidden, NotFound

from forecourt import Event, Events, Lazy, Redirect, Request, SiteContext, Themes, Url
from forecourt_cms import wildcards
from forecourt_cms.pages import Pages
from forecourt_cms.previews import PARAMETER, UrlSignatures, subject
from forecourt_cms.published import PublishedPages
from forecourt_cms.records import StoredRedirect
from forecourt_cms.redirects import lead
from forecourt_site import FrontendContext, FrontendState, Site

_LONGEST_PATH = 2000


@dataclass
class FrontendContextResolved(Event):
    """The CMS has resolved a page, and is about to render it."""

    name = "frontend_context_resolved"
    needs_request = True
    context: FrontendContext


class VerifyRevisionSignature:
    """Turns a preview link into its revision. A bad, expired or borrowed one is a 403."""

    def __init__(self, signatures: UrlSignatures, pages: Lazy[Pages]) -> None:
        self._signatures = signatures
        self._pages = pages

    def run(self, state: FrontendState) -> Forbidden | None:
        request = state.request
        token = request.args.get(PARAMETER) if request.environ.get("QUERY_STRING") else None
        if token is None or state.site is None or state.status != 200:
            return None
        refusal = Forbidden("This preview link is not valid here, or has expired. Make a new one.")
        which, _, signature = token.partition(".")
        if not self._signatures.verify(subject(state.site.code, state.locale, which), signature):
            return refusal
        try:
            page_id, number = map(int, which.split("-"))
            revision = self._pages().revision(page_id, number)
        except (ValueError, NotFound):
            return refusal
        params = wildcards.match(revision.content.path, revision.content.params, state.path)
        if params is None:
            return refusal
        state.revision, state.params = revision, params
        state.page = replace(self._pages().get(page_id), content=revision.content)
        return None


class ResolvePage:
    """Looks for a redirect, an exact page and a wildcard, or else for the site's error page."""

    def __init__(self, published: Lazy[PublishedPages], url: Lazy[Url]) -> None:
        self._published = published
        self._url = url

    def run(self, state: FrontendState) -> Redirect | NotFound | None:
        if state.page is not None:
            return None
        if state.site is None:
            return NotFound()
        if state.status != 200:
            return self._error_page(state, state.site)
        if len(state.path) > _LONGEST_PATH:
            return NotFound()
        published, place = self._published(), (state.site.code, state.locale)
        exact = [] if wildcards.is_wildcard(state.path) else [state.path]
        for paths in (exact, wildcards.covering(state.path)):
            redirects = published._redirects_at(*place, paths)
            pages = published._pages_at(*place, paths)
            for path in paths:
                if (found := redirects.get(path)) and (to := self._redirect(found, state)):
                    return to
                if page := pages.get(path):
                    params = wildcards.match(path, page.content.params, state.path)
                    if params is not None:
                        state.page, state.params = page, params
                        return None
        return NotFound()

    def _error_page(self, state: FrontendState, site: Site) -> NotFound | None:
        pages = self._published().with_key(site.code, site.error_page) if site.error_page else {}
        languages = (state.locale, *site.languages, *sorted(pages))
        state.page = next((pages[each] for each in languages if each in pages), None)
        return NotFound() if state.page is None else None

    def _redirect(self, found: StoredRedirect, state: FrontendState) -> Redirect | None:
        target = lead(found.path, found.target, state.path)
        if target is None:
            return None
        url = _with_query(self._url()(target) if target[0] == "/" else target, state.request)
        # A browser would keep a 301 for ever, and go round once the page has moved back.
        return Redirect(url, status=found.status, headers={"Cache-Control": "no-cache"})


def _with_query(url: str, request: Request) -> str:
    query = request.query_string.decode().replace("#", "%23")
    base, mark, fragment = url.partition("#")
    return f"{base}{'&' if '?' in base else '?'}{query}{mark}{fragment}" if query else url


class ResolveLayout:
    """Takes the page's layout, else the site's, else none."""

    def run(self, state: FrontendState) -> None:
        state.layout = state.page.content.layout or (state.site.layout if state.site else "")


class ResolveTheme:
    """Takes the page's theme, else the request's, which is the site's or else the default."""

    def __init__(self, themes: Themes, site: Lazy[SiteContext]) -> None:
        self._themes = themes
        self._site = site

    def run(self, state: FrontendState) -> None:
        own = state.page.content.theme
        state.theme = own if own and own in self._themes else self._site().theme


class BuildContext:
    """Freezes the state into a FrontendContext."""

    def run(self, state: FrontendState) -> None:
        assert state.site is not None
        state.context = FrontendContext(
            state.site,
            state.domain,
            state.locale,
            state.path,
            state.theme,
            state.layout,
            state.page,
            MappingProxyType(dict(state.params)),
            state.status,
            is_preview=state.revision is not None,
        )


class CommitContext:
    """Makes the context the one that FrontendContextReader gives."""

    def run(self, state: FrontendState) -> None:
        state.committed = state.context


class ThemeViewRegistrar:
    """Points this request's templates, layouts and assets at a theme. Replace it by preference."""

    def __init__(self, site: Lazy[SiteContext]) -> None:
        self._site = site

    def register(self, context: FrontendContext) -> None:
        """Use the context's theme for the rest of the request."""
        self._site().theme = context.theme


class RegisterThemeViews:
    """Hands the context to the ThemeViewRegistrar."""

    def __init__(self, registrar: ThemeViewRegistrar) -> None:
        self._registrar = registrar

    def run(self, state: FrontendState) -> None:
        if state.context is not None:
            self._registrar.register(state.context)


class NotifySubscribers:
    """Dispatches `frontend_context_resolved`."""

    def __init__(self, events: Events) -> None:
        self._events = events

    def run(self, state: FrontendState) -> None:
        if state.context is not None and not state.is_explained:
            self._events.dispatch(FrontendContextResolved(state.context))
