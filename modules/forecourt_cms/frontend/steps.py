"""The stock entries of `[lists.page_steps]`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from types import MappingProxyType

from werkzeug.exceptions import Forbidden, NotFound

from forecourt import Event, Events, Lazy, Redirect, SiteContext, Themes
from forecourt_cms import wildcards
from forecourt_cms.frontend.forwarding import Forwarding
from forecourt_cms.pages import Pages
from forecourt_cms.previews import PARAMETER, UrlSignatures, subject
from forecourt_cms.published import PublishedPages
from forecourt_cms.records import StoredRedirect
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

    def __init__(self, published: Lazy[PublishedPages], forwarding: Lazy[Forwarding]) -> None:
        self._published = published
        self._forwarding = forwarding

    def run(self, state: FrontendState) -> Redirect | NotFound | None:
        if state.page is not None:
            return None
        if state.site is None:
            return NotFound()
        if state.status != 200:
            return self._error_page(state, state.site)
        if len(state.path) > _LONGEST_PATH:
            return NotFound()
        for found in self._published()._candidates(state.site.code, state.locale, state.path):
            if not isinstance(found, StoredRedirect):
                state.page, state.params = found
                return None
            if redirect := self._forwarding().redirect(found, state):
                return redirect
        return NotFound()

    def _error_page(self, state: FrontendState, site: Site) -> NotFound | None:
        pages = self._published().with_key(site.code, site.error_page) if site.error_page else {}
        languages = (state.locale, *site.languages, *sorted(pages))
        state.page = next((pages[each] for each in languages if each in pages), None)
        return NotFound() if state.page is None else None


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
