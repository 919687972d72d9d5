"""The database: an engine per process, a transaction per scope, and migrations per module."""

from forecourt_db.constraints import ChangeRefused, ConstraintErrors
from forecourt_db.database import DatabaseListener
from forecourt_db.errors import DatabaseUnavailable, MigrationError, TransactionError
from forecourt_db.history.migrations import Migrations
from forecourt_db.leases import Leases
from forecourt_db.locks import lock
from forecourt_db.mapping import UtcDateTime, new_registry
from forecourt_db.transaction import Transaction

__all__ = [
    "ChangeRefused",
    "ConstraintErrors",
    "DatabaseListener",
    "DatabaseUnavailable",
    "Leases",
    "MigrationError",
    "Migrations",
    "Transaction",
    "TransactionError",
    "UtcDateTime",
    "lock",
    "new_registry",
]
