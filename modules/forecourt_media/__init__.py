"""Stored files, kept in the database or in a folder, and served under /media/."""

from forecourt_media.application import Media
from forecourt_media.files import MediaFile, MediaFiles
from forecourt_media.rules import MediaError

__all__ = ["Media", "MediaError", "MediaFile", "MediaFiles"]
