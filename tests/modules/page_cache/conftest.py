from support.content import shop  # noqa: F401
from support.postgres import db_url, postgres_url  # noqa: F401
