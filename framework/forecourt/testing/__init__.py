"""For testing an application, as the `forecourt_app` fixture of the pytest plugin does."""

from forecourt.testing.application import Client, TestApplication, write_files

__all__ = ["Client", "TestApplication", "write_files"]
