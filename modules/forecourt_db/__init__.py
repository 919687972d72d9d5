"""The database: an engine, a transaction for each scope, and migrations for each module."""
