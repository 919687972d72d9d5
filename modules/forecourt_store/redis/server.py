"""The connection to Redis, which all partitions share."""

from __future__ import annotations

from time import monotonic
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.exceptions import NoScriptError
from redis.retry import Retry

from forecourt_store.backend import Backend
from forecourt_store.outages import Outages
from forecourt_store.redis.partition import RedisPartition, ScriptMissing

_PAUSE_IN_TIMEOUTS = 2


class Server:
    """redis-py connects on first use, and again after a fork or when a socket was closed."""

    def __init__(self, url: str, timeout: float, outages: Outages) -> None:
        self._pool = redis.ConnectionPool.from_url(
            url,
            socket_timeout=timeout,
            socket_connect_timeout=timeout,
            # A retry multiplies the wait, and repeats an increment whose answer was lost.
            retry=Retry(NoBackoff(), 0),
            # Each thread holds one connection at most, so the threads are the limit.
            max_connections=2**31,
            protocol=2,
        )
        self._client: Any = redis.Redis(connection_pool=self._pool)
        given = self._pool.connection_kwargs
        self._address = given.get("path") or f"{given.get('host')}:{given.get('port', 6379)}"
        self._pause = timeout * _PAUSE_IN_TIMEOUTS
        self._paused_until = 0.0
        self._outages = outages
        self.breaks = 0

    def partition(self, name: str, max_size: int) -> Backend:
        return RedisPartition(self, name, max_size)

    def call(self, *command: object, is_urgent: bool = False) -> Any:
        """Run a command. After a time-out, fail at once for a while, so that waits don't add up."""
        if monotonic() < self._paused_until and not is_urgent:
            raise self._failure("it did not answer in time")
        try:
            return self._client.execute_command(*command)
        except NoScriptError:
            raise ScriptMissing from None
        except (redis.RedisError, OSError) as error:
            if not isinstance(error, redis.ResponseError):
                self.breaks += 1
            if isinstance(error, redis.ReadOnlyError):
                # After a failover, the pool would stay with the old primary for good.
                self.breaks += 1
                self._pool.disconnect(inuse_connections=False)
            if isinstance(error, redis.TimeoutError):
                self._paused_until = monotonic() + self._pause
            raise self._failure(str(error).rstrip(".")) from error

    def close(self) -> None:
        self._pool.disconnect()

    def _failure(self, cause: str) -> Exception:
        return self._outages.failure(
            f"The store cannot use Redis at {self._address}: {cause}. "
            "Check `store.url`, and that the server runs, has memory left and accepts writes."
        )
