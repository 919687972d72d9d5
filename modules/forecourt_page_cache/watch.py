"""Sees whether a render reads a part of the request that the key leaves out."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

from werkzeug.datastructures import EnvironHeaders, ImmutableMultiDict

from forecourt import Access, Request

# werkzeug works each of these out once, and keeps it in the request's `__dict__`.
_SHOW_THE_QUERY = ("query_string", "url", "full_path", "values")


class Watch:
    """Watches `request` from now until `end`."""

    def __init__(self, request: Request, access: Access, ignored: Collection[str]) -> None:
        self.access, self._uses = access, access.uses
        self._known = known = vars(request)
        self._args = _Args(request.args) if ignored else None
        hidden = ["cookies", "headers", *(("args", *_SHOW_THE_QUERY) if ignored else ())]
        self._earlier = {name: known.pop(name) for name in hidden if name in known}
        self._headers = known["headers"] = _Headers(request.environ)
        if self._args is not None:
            self._args.ignored = ignored
            known["args"] = self._args
        self.read_cookies_before = "cookies" in self._earlier
        self.read_cookies = self.read_ignored = self.read_identity = False

    def end(self) -> None:
        known = self._known
        self.read_identity = self.access.uses > self._uses
        self.read_cookies = "cookies" in known or self._headers.read_cookie
        if self._args is not None:
            self.read_ignored = self._args.was_read or any(n in known for n in _SHOW_THE_QUERY)
        known.update(self._earlier)


class _Headers(EnvironHeaders):
    read_cookie = False

    def _get_key(self, key: str) -> str:
        self.read_cookie |= str(key).lower() == "cookie"
        return super()._get_key(key)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        self.read_cookie = True
        return super().__iter__()


def _by_name(method: str) -> Any:
    def read(self: _Args, name: str, *args: Any, **kwargs: Any) -> Any:
        self.was_read |= name in self.ignored
        return getattr(ImmutableMultiDict, method)(self, name, *args, **kwargs)

    return read


def _as_a_whole(method: str) -> Any:
    def read(self: _Args, *args: Any, **kwargs: Any) -> Any:
        self.was_read = True
        return getattr(ImmutableMultiDict, method)(self, *args, **kwargs)

    return read


class _Args(ImmutableMultiDict[str, str]):
    ignored: Collection[str] = ()
    was_read = False

    __getitem__ = _by_name("__getitem__")
    __contains__ = _by_name("__contains__")
    getlist = _by_name("getlist")
    __iter__ = _as_a_whole("__iter__")
    keys = _as_a_whole("keys")
    items = _as_a_whole("items")
    values = _as_a_whole("values")
    lists = _as_a_whole("lists")
    listvalues = _as_a_whole("listvalues")
