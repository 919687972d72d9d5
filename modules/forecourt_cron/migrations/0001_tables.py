"""Create the scheduler's tables."""

import sqlalchemy as sa
from alembic import op

from forecourt_db import UtcDateTime

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "cron_plan",
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("until", UtcDateTime(), nullable=False),
        sa.PrimaryKeyConstraint("job", name=op.f("pk_cron_plan")),
    )
    op.create_table(
        "cron_run",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("scheduled_at", UtcDateTime(), nullable=False),
        sa.Column("started_at", UtcDateTime(), nullable=True),
        sa.Column("finished_at", UtcDateTime(), nullable=True),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_cron_run")),
    )
    with op.batch_alter_table("cron_run", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_cron_run_status_job"), ["status", "job"], unique=False)
