"""Stops a job that runs out of time, or whose lease is lost."""

from __future__ import annotations

import contextlib
import logging
import math
import os
import signal
import threading
from collections.abc import Callable, Iterator
from time import monotonic

from forecourt_cron.crontab import Job

_LEASE_CHECK_SECONDS = 5.0
_GRACE_SECONDS = 10.0


class JobStopped(BaseException):
    """Raised inside a job to end it. Like KeyboardInterrupt, `except Exception` lets it pass."""


class Terminated(JobStopped):
    """The process was told to end, so no further job starts."""


@contextlib.contextmanager
def watched(job: Job, has_lease: Callable[[], bool], log: logging.Logger) -> Iterator[None]:
    """Raise JobStopped in the block when it must end, and end the process if that has no effect.

    Python delivers signals to the main thread alone, so in any other the block is not watched.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    done = threading.Event()
    reasons: list[str] = []
    deadline = monotonic() + (job.timeout or math.inf)

    def stop(number: int, frame: object) -> None:
        if done.is_set():
            return
        if number == signal.SIGTERM:
            raise Terminated("Its process got SIGTERM.")
        raise JobStopped(reasons[0] if reasons else "Its process got SIGALRM.")

    def interrupt(reason: str) -> None:
        if done.is_set():
            return
        reasons.append(reason)
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGALRM)
        if not done.wait(_GRACE_SECONDS):
            log.error("The job %s does not stop, so its process ends. %s", job.name, reason)
            os._exit(1)

    def watch() -> None:
        while not done.wait(min(_LEASE_CHECK_SECONDS, deadline - monotonic())):
            if monotonic() >= deadline:
                interrupt(f"It ran past its time-out of {job.timeout} s.")
            elif not has_lease():
                interrupt("It lost its lease, as the connection to the database broke.")

    earlier = {number: signal.signal(number, stop) for number in (signal.SIGALRM, signal.SIGTERM)}
    thread = threading.Thread(target=watch, name=f"watchdog of {job.name}", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        for number, handler in earlier.items():
            signal.signal(number, handler)
