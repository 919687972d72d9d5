"""Create the indexer's tables."""

import sqlalchemy as sa
from alembic import op

from forecourt_db import UtcDateTime

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "indexer_change",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("indexer", sa.Text(), nullable=False),
        sa.Column("record", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_indexer_change")),
    )
    with op.batch_alter_table("indexer_change", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_indexer_change_indexer_id"), ["indexer", "id"], unique=False
        )

    op.create_table(
        "indexer_state",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("built_at", UtcDateTime(), nullable=True),
        sa.Column("failed_at", UtcDateTime(), nullable=True),
        sa.Column("error", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_indexer_state")),
    )
