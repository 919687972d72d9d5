"""Says what an application will run and why, as plain data."""

from forecourt.introspection.inspector import Inspector

__all__ = ["Inspector"]
