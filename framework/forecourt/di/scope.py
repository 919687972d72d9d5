"""A scope: the life of one request, job or command."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator, Mapping
from types import MappingProxyType
from typing import Any, Protocol

CleanUp = Callable[[BaseException | None], None]


class ScopeError(RuntimeError):
    """An object that lives for one request was reached where there is none."""


class Participant(Protocol):
    """Work that stands or falls with a scope, such as its database transaction."""

    def commit(self) -> None: ...

    def rollback(self) -> None: ...


class Scope:
    """Holds what lives for one request, job or command. Inject it to take part in its ending."""

    # Defaults on the class keep a scope that uses none of these cheap to make.
    error: BaseException | None = None
    committed = False
    options: Mapping[str, Any] = MappingProxyType({})
    outer: Scope | None = None
    clean_ups: tuple[CleanUp, ...] = ()
    participants: tuple[Participant, ...] = ()

    def __init__(self, manager: Any, request: Any) -> None:
        self.manager = manager
        self.request = request
        self.objects: dict[object, Any] = {}

    def on_close(self, clean_up: CleanUp) -> None:
        """Call `clean_up` at the very end, with the exception that ended the scope or None."""
        self.clean_ups += (clean_up,)

    def join(self, participant: Participant) -> None:
        """Roll `participant` back whenever the work fails, and commit it once when it is done.

        In a request that is after the Result is rendered. Joining later has no effect, so check
        `committed` before accepting writes.
        """
        self.participants += (participant,)

    def rollback(self, error: BaseException) -> None:
        """Note that `error` ended the work, and undo what was done so far."""
        self.error = error
        with contextlib.ExitStack() as stack:
            for participant in self.participants:
                stack.callback(participant.rollback)

    def commit(self) -> None:
        """Commit the participants, the first time that this is called."""
        if not self.committed:
            self.committed = True
            for participant in self.participants:
                participant.commit()

    def close(self) -> list[BaseException]:
        """Run every clean-up once, the latest first, and return what they raised."""
        failures = []
        while self.clean_ups:
            self.clean_ups, clean_up = self.clean_ups[:-1], self.clean_ups[-1]
            try:
                clean_up(self.error)
            except BaseException as failure:
                failures.append(failure)
        # These refer back to the scope, and would all be left for the garbage collector.
        self.objects.clear()
        self.participants = ()
        return failures


def finish(generator: Generator[Any, None, None], error: BaseException | None) -> None:
    """Run a factory's code after its `yield`, where it sees `error` if there is one."""
    try:
        if error is None:
            next(generator)
        else:
            generator.throw(error)
    except StopIteration:
        return
    except BaseException as raised:
        if raised is error:
            return
        raise
    generator.close()
    raise RuntimeError(f"The factory {generator!r} yields twice. Let it yield one object.")
