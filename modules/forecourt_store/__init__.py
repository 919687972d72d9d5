"""A key-value store for caches, sessions and throttles: files of its own, or Redis."""

from forecourt_store.backend import StoreUnavailable, Usage
from forecourt_store.store import Store
from forecourt_store.throttle import Throttle

__all__ = ["Store", "StoreUnavailable", "Throttle", "Usage"]
