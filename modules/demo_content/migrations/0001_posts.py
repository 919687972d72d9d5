"""Create the blog, with its first posts."""

from datetime import date

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_DAYS = {1: date(2026, 3, 2), 2: date(2026, 6, 15), 3: date(2026, 10, 5)}
_POSTS = (
    ("en", 1, "The doors are open", "The shelves are full and the kettle is on. Come and look."),
    ("en", 2, "Less in the box", "Parcels now travel in paper alone, and arrive just as whole."),
    ("en", 3, "Mending days", "On the first Saturday of the month we mend what you bought here."),
    (
        "de",
        1,
        "Die Türen sind offen",
        "Die Regale sind voll, der Tee ist fertig. Kommen Sie vorbei.",
    ),
    ("de", 2, "Weniger im Karton", "Pakete reisen jetzt nur in Papier und kommen genauso heil an."),
    ("de", 3, "Reparaturtage", "Am ersten Samstag im Monat reparieren wir Ihre Einkäufe."),
)


def upgrade() -> None:
    table = op.create_table(
        "blog_post",
        sa.Column("language", sa.String(16), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("title", sa.String(255), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("language", "number", name="pk_blog_post"),
    )
    rows = [
        {"language": language, "number": number, "day": _DAYS[number], "title": title, "text": text}
        for language, number, title, text in _POSTS
    ]
    op.bulk_insert(table, rows)
