"""Checks that a method can be called in the way that the core will call it."""

from __future__ import annotations

import inspect
from typing import Any

from forecourt.config.merge import spell


def bound_signature(cls: type, name: str) -> inspect.Signature:
    """Return the signature that a method has on an object of `cls`."""
    signature = inspect.signature(getattr(cls, name))
    parameters = list(signature.parameters.values())
    if takes_self(cls, name) and parameters and parameters[0].kind < parameters[0].VAR_POSITIONAL:
        return signature.replace(parameters=parameters[1:])
    return signature


def takes_self(cls: type, name: str) -> bool:
    """Say whether the first parameter of `cls.name` is the object's own."""
    member = inspect.getattr_static(cls, name, None)
    return hasattr(member, "__get__") and not isinstance(member, (staticmethod, classmethod))


def is_asynchronous(function: Any) -> bool:
    return inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function)


def misfit(cls: type, name: str, parameters: tuple[str, ...] | None) -> tuple[str, str] | None:
    """Return the cause and the fix if a method cannot be called with `parameters`, by position."""
    method = getattr(cls, name)
    wanted = ", ".join(("self", *(("...",) if parameters is None else parameters)))
    fix = f"Write it as `def {name}({wanted})`."
    if is_asynchronous(method):
        return f"{spell(cls)}.{name} is asynchronous, and nothing would await it.", fix
    if parameters is not None and inspect.isfunction(method) and not hasattr(method, "__wrapped__"):
        try:
            bound_signature(cls, name).bind(*parameters)
        except TypeError as error:
            return f"{spell(cls)}.{name} does not fit the way it is called: {error}.", fix
    return None
