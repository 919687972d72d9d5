"""Give each page a place for the sanitised form of its body."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("cms_page", sa.Column("html", sa.Text(), nullable=False, server_default=""))
    op.add_column(
        "cms_page", sa.Column("html_stamp", sa.String(48), nullable=False, server_default="")
    )
