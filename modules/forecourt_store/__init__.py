"""A key-value store for caches, sessions and throttles."""
