"""The HTML cache: keeps public pages, and drops each when something that it read changes."""

from forecourt_page_cache.cache import PageCache, PageCacheInvalidated
from forecourt_page_cache.policy import CacheKeyPart, CachePolicy
from forecourt_page_cache.tags import CacheTags
from forecourt_page_cache.tracker import RecordTracker

__all__ = [
    "CacheKeyPart",
    "CachePolicy",
    "CacheTags",
    "PageCache",
    "PageCacheInvalidated",
    "RecordTracker",
]
