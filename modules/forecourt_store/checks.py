"""The start-up check of `[store]`."""

from __future__ import annotations

from forecourt import Startup

_SMALLEST = 4096


class CheckStore:
    def run(self, startup: Startup) -> None:
        if startup.area.name != "global":
            return
        config = startup.config

        def error(key: str, cause: str, fix: str) -> None:
            startup.problems.error(config.origin(key), f"`{key}` {cause}.", fix)

        for key in ("store.max_size", *(f"store.sizes.{name}" for name in config["store.sizes"])):
            if not str(config[key]).isdecimal() or int(config[key]) < _SMALLEST:
                error(key, "is not a size", f"Give a number of bytes, {_SMALLEST} or more.")
        for key in ("store.timeout", "store.lock_timeout"):
            startup.check_range(key, 0.001)
        if url := config["store.url"]:
            try:
                import redis

                pool = redis.ConnectionPool.from_url(url)
                pool.connection_class(**pool.connection_kwargs)  # This connects to nothing.
                if "decode_responses" in pool.connection_kwargs:
                    error("store.url", "asks for text, not bytes", "Remove `decode_responses`.")
            except ImportError:
                error("store.url", "needs redis-py", 'Run `pip install "forecourt[redis]"`.')
            except (ValueError, TypeError):  # Its text may quote the password.
                fix = 'Write it like "redis://:password@host:6379/0", or "" for files in var/.'
                error("store.url", "is not a Redis URL that redis-py accepts", fix)
