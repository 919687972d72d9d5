"""Applies plugins: a generated subclass whose methods run the hooks as an onion."""

from __future__ import annotations

import functools
import inspect
import types
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from forecourt.di.hooks import Hook

Call = Callable[[Any, dict[str, Any]], Any]
"""Takes the subject and the method's arguments by name."""


def intercept(cls: type, plugins: Sequence[tuple[Callable[[], Any], list[Hook]]]) -> type:
    """Return a subclass of `cls` that runs each plugin's hooks. The first plugin is outermost."""
    members: dict[str, Any] = {
        "__module__": cls.__module__,
        "__qualname__": cls.__qualname__,
        "__doc__": cls.__doc__,
    }
    if not hasattr(cls, "__struct_fields__"):
        members["__slots__"] = ()
    for method in {hook.method for _, hooks in plugins for hook in hooks}:
        original = getattr(cls, method)
        call = _innermost(original)
        for lookup, hooks in reversed(plugins):
            if own := {hook.kind: hook for hook in hooks if hook.method == method}:
                call = _layer(lookup, own, call)
        members[method] = _outermost(original, call)
    return types.new_class(cls.__name__, (cls,), exec_body=lambda body: body.update(members))


def _without_self(method: Callable[..., Any]) -> inspect.Signature:
    return inspect.Signature(list(inspect.signature(method).parameters.values())[1:])


def _outermost(original: Callable[..., Any], call: Call) -> Callable[..., Any]:
    bind = _without_self(original).bind

    @functools.wraps(original)
    def method(self: Any, /, *args: Any, **kwargs: Any) -> Any:
        bound = bind(*args, **kwargs)
        bound.apply_defaults()
        return call(self, bound.arguments)

    return method


def _innermost(original: Callable[..., Any]) -> Call:
    signature = _without_self(original)

    def call(subject: Any, arguments: dict[str, Any]) -> Any:
        bound = inspect.BoundArguments(signature, arguments)
        return original(subject, *bound.args, **bound.kwargs)

    return call


def _layer(lookup: Callable[[], Any], hooks: dict[str, Hook], inner: Call) -> Call:
    before, around, after = hooks.get("before"), hooks.get("around"), hooks.get("after")

    def call(subject: Any, arguments: dict[str, Any]) -> Any:
        plugin = lookup()

        def run(hook: Hook, *leading: Any) -> Any:
            wanted = {name: arguments[name] for name in hook.wants}
            return getattr(plugin, hook.name)(subject, *leading, **wanted)

        def proceed(**changes: Any) -> Any:
            return inner(subject, _changed(arguments, changes, plugin))

        if before and (changes := run(before)) is not None:
            arguments = _changed(arguments, changes, plugin)
        result = run(around, proceed) if around else inner(subject, arguments)
        return run(after, result) if after else result

    return call


def _changed(arguments: dict[str, Any], changes: Any, plugin: Any) -> dict[str, Any]:
    if not isinstance(changes, Mapping) or not changes.keys() <= arguments.keys():
        given = list(changes) if isinstance(changes, Mapping) else f"a {type(changes).__name__}"
        raise TypeError(
            f"The plugin {type(plugin).__qualname__} changes arguments with {given}. "
            f"Give a dict with some of these keys: {', '.join(arguments) or '(none)'}."
        )
    return {**arguments, **changes}
