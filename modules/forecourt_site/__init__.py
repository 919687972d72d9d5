"""Sites, their languages and domains, and the kernel that resolves a frontend request."""

from forecourt_site.addresses import clean_language, clean_path
from forecourt_site.choices import SiteChoices
from forecourt_site.directory import SiteDirectory
from forecourt_site.errors import InvalidContent
from forecourt_site.kernel import FrontendKernel, Outcome, Step
from forecourt_site.records import Domain, Site
from forecourt_site.sites import SiteDeleteBefore, Sites
from forecourt_site.state import FrontendContext, FrontendContextReader, FrontendState
from forecourt_site.url import DomainUrl

__all__ = [
    "Domain",
    "DomainUrl",
    "FrontendContext",
    "FrontendContextReader",
    "FrontendKernel",
    "FrontendState",
    "InvalidContent",
    "Outcome",
    "Site",
    "SiteChoices",
    "SiteDeleteBefore",
    "SiteDirectory",
    "Sites",
    "Step",
    "clean_language",
    "clean_path",
]
