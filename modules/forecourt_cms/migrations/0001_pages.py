"""Create the tables of pages, revisions and redirects."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _address() -> list[sa.Column[Any]]:
    return [
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("site", sa.String(64), nullable=False),
        sa.Column("language", sa.String(16), nullable=False),
    ]


def _content() -> list[sa.Column[Any]]:
    return [
        sa.Column("path", sa.String(500), nullable=False),
        sa.Column("title", sa.String(255), nullable=False),
        sa.Column("description", sa.String(1000), nullable=False),
        sa.Column("params", sa.JSON(), nullable=False),
        sa.Column("layout", sa.String(255), nullable=False),
        sa.Column("theme", sa.String(255), nullable=False),
        sa.Column("appears_at", sa.DateTime(timezone=True)),
        sa.Column("expires_at", sa.DateTime(timezone=True)),
        sa.Column("body", sa.Text(), nullable=False),
    ]


def upgrade() -> None:
    op.create_table(
        "cms_page",
        *_address(),
        sa.Column("key", sa.String(255), nullable=False),
        sa.Column("published", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("live_revision", sa.Integer()),
        sa.Column("published_at", sa.DateTime(timezone=True)),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        *_content(),
        sa.PrimaryKeyConstraint("id", name="pk_cms_page"),
        sa.UniqueConstraint("site", "language", "path", name="uq_cms_page_site_language_path"),
        sa.UniqueConstraint("site", "key", "language", name="uq_cms_page_site_key_language"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "cms_revision",
        sa.Column("page_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("author", sa.String(255), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        *_content(),
        sa.PrimaryKeyConstraint("page_id", "number", name="pk_cms_revision"),
        sa.ForeignKeyConstraint(
            ["page_id"], ["cms_page.id"], name="fk_cms_revision_page_id", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "cms_redirect",
        *_address(),
        sa.Column("path", sa.String(500), nullable=False),
        sa.Column("target", sa.String(2000), nullable=False),
        sa.Column("status", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_cms_redirect"),
        sa.UniqueConstraint("site", "language", "path", name="uq_cms_redirect_site_language_path"),
    )
