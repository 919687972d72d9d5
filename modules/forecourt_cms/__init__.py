"""Stored pages, with translations, revisions, dates, previews, redirects and widgets."""

from forecourt_cms.frontend.manifest import Manifest, ManifestContributor, ManifestResolver
from forecourt_cms.frontend.steps import FrontendContextResolved, ThemeViewRegistrar
from forecourt_cms.links import PageLinks
from forecourt_cms.pages import EditConflict, Pages
from forecourt_cms.previews import Previews, UrlSignatures
from forecourt_cms.published import PublishedPages
from forecourt_cms.records import PageContent, Revision, StoredPage, StoredRedirect
from forecourt_cms.redirects import Redirects
from forecourt_cms.widgets.registry import Widgets

__all__ = [
    "EditConflict",
    "FrontendContextResolved",
    "Manifest",
    "ManifestContributor",
    "ManifestResolver",
    "PageContent",
    "PageLinks",
    "Pages",
    "Previews",
    "PublishedPages",
    "Redirects",
    "Revision",
    "StoredPage",
    "StoredRedirect",
    "ThemeViewRegistrar",
    "UrlSignatures",
    "Widgets",
]
