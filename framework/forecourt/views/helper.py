"""What templates see in the place of each listed helper and filter."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import jinja2
from jinja2.runtime import Context


class Helper:
    """Stands for a helper in templates, and looks it up in the current scope at each use."""

    jinja_pass_arg = None

    def __init__(self, get: Callable[[], Any]) -> None:
        self._get = get

    @jinja2.pass_context
    def __call__(self, context: Context, /, *args: Any, **kwargs: Any) -> Any:
        helper = self._get()
        if getattr(helper, "takes_context", False):
            return helper(context.get_all(), *args, **kwargs)
        return helper(*args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._get(), name)

    # Python looks these up on the class, so `__getattr__` does not pass them on.
    def __bool__(self) -> bool:
        return bool(self._get())

    def __str__(self) -> str:
        # `{{ date }}` may mean a variable that is missing, and a repr could show a secret.
        helper = self._get()
        has_text = any("__str__" in vars(cls) for cls in type(helper).__mro__[:-1])
        return str(helper) if has_text else ""

    def __len__(self) -> int:
        return len(self._get())

    def __iter__(self) -> Iterator[Any]:
        yield from self._get()

    def __contains__(self, item: object) -> bool:
        return item in self._get()

    def __getitem__(self, key: object) -> Any:
        return self._get()[key]


def as_filter(get: Callable[[], Any]) -> Callable[..., Any]:
    # Without the context, Jinja would call it for a constant once, and show that to everyone.
    @jinja2.pass_context
    def apply(context: Context, /, *args: Any, **kwargs: Any) -> Any:
        return context.call(get(), *args, **kwargs)

    return apply
