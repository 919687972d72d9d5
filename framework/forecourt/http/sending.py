"""Keeps a request's scope open until the last byte of its body has gone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar

from forecourt.di.scope import Scope
from forecourt.http.errors import ErrorReports, describe


class ScopedBody:
    """A WSGI body. Its scope is current only during each step, so the thread stays clean."""

    def __init__(
        self,
        chunks: Iterable[bytes],
        close: Callable[[], None] | None,
        scope: Scope,
        current: ContextVar[Scope | None],
        reports: ErrorReports,
    ) -> None:
        self._chunks = chunks
        self._iterator: Iterator[bytes] | None = None
        self._scope = scope
        self._current = current
        self._reports = reports
        self._close = close
        self._closed = False

    def __iter__(self) -> Iterator[bytes]:
        return self

    def __next__(self) -> bytes:
        token = self._current.set(self._scope)
        try:
            if self._iterator is None:
                self._iterator = iter(self._chunks)
            return next(self._iterator)
        except StopIteration:
            self.close()  # for callers that read to the end and forget to
            raise
        except Exception as error:
            # The headers have left. Raising makes the server break the connection off.
            self._scope.error = error
            self._reports.report(error, f"while streaming {describe(self._scope.request)}")
            self.close()
            raise
        finally:
            self._current.reset(token)

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        scope, close = self._scope, self._close
        if close is not None:
            scope.on_close(lambda error: close())
        token = self._current.set(scope)
        try:
            failures = scope.close()
            scope.request.close()
        finally:
            self._current.reset(token)
        for failure in failures:
            if not isinstance(failure, Exception):
                raise failure
            self._reports.report(failure, f"while cleaning up after {describe(scope.request)}")
