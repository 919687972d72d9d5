"""Create the tables of sites and domains."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "site",
        sa.Column("code", sa.String(64), nullable=False),
        sa.Column("name", sa.String(255), nullable=False),
        sa.Column("is_default", sa.Boolean(), nullable=False),
        sa.Column("error_page", sa.String(255), nullable=False),
        sa.Column("layout", sa.String(255), nullable=False),
        sa.Column("theme", sa.String(255), nullable=False),
        sa.PrimaryKeyConstraint("code", name="pk_site"),
    )
    op.create_table(
        "site_domain",
        sa.Column("url", sa.String(800), nullable=False),
        sa.Column("site", sa.String(64), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("language", sa.String(16), nullable=False),
        sa.Column("enabled", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("url", name="pk_site_domain"),
        sa.ForeignKeyConstraint(["site"], ["site.code"], name="fk_site_domain_site"),
    )
    op.create_index("ix_site_domain_site", "site_domain", ["site"])
    op.create_table(
        "site_stamp",
        sa.Column("stamp", sa.String(32), nullable=False),
        sa.PrimaryKeyConstraint("stamp", name="pk_site_stamp"),
    )
