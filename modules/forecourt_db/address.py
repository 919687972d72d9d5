"""Reads `db.url`."""

from __future__ import annotations

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from forecourt import Project


def database_url(project: Project) -> URL:
    """Return the URL in full. A ValueError says what is wrong, and never repeats a password."""
    if not project.config["db.url"]:
        return URL.create("sqlite", database=str(project.var / "forecourt.sqlite"))
    try:
        url = make_url(project.config["db.url"].strip())
    except (ArgumentError, ValueError):
        raise ValueError("`db.url` is not a URL.") from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        if "@" in (url.host or ""):
            raise ValueError("The password in `db.url` has an @, which must be written as %40.")
        return url.set(drivername="postgresql+psycopg")
    if url.drivername not in ("sqlite", "sqlite+pysqlite"):
        raise ValueError(f"`db.url` asks for {url.drivername}, which is not supported.")
    if url.database in (None, "", ":memory:") or url.query or url.host:
        raise ValueError("For SQLite, `db.url` must name a file and nothing else.")
    return URL.create("sqlite", database=str(project.root / str(url.database)))
