"""Indexes: data that is worked out from other data, and kept up to date from a change log."""

from forecourt_indexer.application import Indexer
from forecourt_indexer.index import Index, IndexResult, IndexState, Progress
from forecourt_indexer.indexers import Indexers

__all__ = ["Index", "IndexResult", "IndexState", "Indexer", "Indexers", "Progress"]
