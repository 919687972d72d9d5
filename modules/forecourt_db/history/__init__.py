"""Each module's Alembic history: reading it, running it and drafting its next step."""
