from support.postgres import db_url, postgres_url  # noqa: F401
