"""Create the table of invalidations that are under way."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "page_cache_backlog",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("tags", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_page_cache_backlog"),
    )
