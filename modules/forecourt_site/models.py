"""The tables of sites and domains. Write to them through `Sites`, which tells the workers."""

from __future__ import annotations

from collections import defaultdict

from sqlalchemy import Connection, ForeignKey, String, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from forecourt_db import new_registry
from forecourt_site.records import Domain, Site


class Base(DeclarativeBase):
    registry = new_registry()


class SiteRow(Base):
    __tablename__ = "site"

    code: Mapped[str] = mapped_column(String(64), primary_key=True)
    name: Mapped[str] = mapped_column(String(255))
    is_default: Mapped[bool]
    error_page: Mapped[str] = mapped_column(String(255))
    layout: Mapped[str] = mapped_column(String(255))
    theme: Mapped[str] = mapped_column(String(255))


class DomainRow(Base):
    __tablename__ = "site_domain"

    url: Mapped[str] = mapped_column(String(800), primary_key=True)
    site: Mapped[str] = mapped_column(ForeignKey(SiteRow.code), index=True)
    position: Mapped[int]
    language: Mapped[str] = mapped_column(String(16))
    enabled: Mapped[bool]


class StampRow(Base):
    """The one row, which is replaced whenever a site changes."""

    __tablename__ = "site_stamp"

    stamp: Mapped[str] = mapped_column(String(32), primary_key=True)


def read_sites(connection: Connection | Session, code: str | None = None) -> list[Site]:
    """Return the stored sites or just one, the default first. One query sees one state."""
    sites, domains = SiteRow.__table__, DomainRow.__table__
    query = select(sites, DomainRow.url, DomainRow.language, DomainRow.enabled)
    query = query.outerjoin_from(sites, domains).order_by(DomainRow.position)
    if code is not None:
        query = query.where(SiteRow.code == code)
    found: defaultdict[tuple[str, str, bool, str, str, str], list[Domain]] = defaultdict(list)
    for row in connection.execute(query):
        own = found[row.code, row.name, row.is_default, row.error_page, row.layout, row.theme]
        if row.url is not None:
            own.append(Domain(row.url, row.language, row.enabled))
    listed = (Site(*fields, tuple(own)) for fields, own in found.items())
    return sorted(listed, key=lambda site: (not site.default, site.code))
