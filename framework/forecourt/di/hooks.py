"""Reads a plugin's hooks, and checks them against the class that they intercept."""

from __future__ import annotations

import inspect
from dataclasses import dataclass

from forecourt.config.merge import spell
from forecourt.config.problems import Origin, suggest
from forecourt.di.methods import bound_signature, is_asynchronous
from forecourt.di.plan import Fault

_LEADING = {
    "before": ("subject",),
    "around": ("subject", "proceed"),
    "after": ("subject", "result"),
}


@dataclass(frozen=True)
class Hook:
    """`wants` names the method's parameters that the hook takes."""

    name: str
    kind: str
    method: str
    wants: tuple[str, ...]


def read_hooks(plugin: type, subject: type, origin: Origin) -> tuple[list[Hook], list[Fault]]:
    """Return the hooks of `plugin` that fit `subject`, and a fault for each that does not."""
    hooks, faults = [], []
    for name in dir(plugin):
        kind, _, method = name.partition("_")
        if kind not in _LEADING or not method or not callable(getattr(plugin, name)):
            continue
        try:
            hooks.append(Hook(name, kind, method, _wants(plugin, name, subject)))
        except _Misfit as misfit:
            cause, fix = misfit.args
            faults.append(Fault("wiring", f"The hook {spell(plugin)}.{name} {cause}", fix, origin))
    if not hooks and not faults:
        cause = f"The plugin {spell(plugin)} has no hooks."
        fix = "Name its methods before_<method>, around_<method> or after_<method>."
        faults.append(Fault("wiring", cause, fix, origin))
    return hooks, faults


def subclassing_faults(subject: type, origin: Origin) -> list[Fault]:
    """Return a fault if `subject` cannot have the subclass that runs its plugins."""
    hook = subject.__init_subclass__
    try:
        if inspect.ismethod(hook):
            inspect.signature(hook).bind()
    except TypeError as error:
        cause = f"{spell(subject)} cannot have plugins: its __init_subclass__ is {error}."
        return [Fault("wiring", cause, "Give that a default, or use a preference.", origin)]
    return []


class _Misfit(Exception):
    """Carries the cause and the fix."""


def _wants(plugin: type, name: str, subject: type) -> tuple[str, ...]:
    kind, _, method = name.partition("_")
    function = inspect.getattr_static(subject, method, None)
    if function is None:
        known = [f"{kind}_{n}" for n, _ in inspect.getmembers_static(subject, inspect.isfunction)]
        fix = suggest(name, known, "Rename or remove the hook.")
        raise _Misfit(f"is for `{method}`, and {spell(subject)} has no such method.", fix)
    if not inspect.isfunction(function):
        cause = f"is for `{method}`, which is not an ordinary method of {spell(subject)}."
        raise _Misfit(cause, "Replace the class by a preference to change that member.")
    offered = list(inspect.signature(function).parameters)[1:]
    leading = _LEADING[kind]
    if is_asynchronous(getattr(plugin, name)) and not is_asynchronous(function):
        raise _Misfit(f"is asynchronous, and `{method}` is not.", "Write it with `def`.")
    parameters = list(bound_signature(plugin, name).parameters.values())
    start = f"Start them with: self, {', '.join(leading)}."
    fixed = parameters[: len(leading)]
    if len(fixed) < len(leading) or any(p.kind > p.POSITIONAL_OR_KEYWORD for p in fixed):
        raise _Misfit("has too few parameters.", start)
    if fixed[0].name != "subject" and fixed[0].name in (*leading, *offered):
        raise _Misfit(f"has `{fixed[0].name}` where the subject goes in its parameters.", start)
    wants = []
    for parameter in parameters[len(leading) :]:
        if parameter.kind is parameter.VAR_KEYWORD:
            return tuple(each for each in offered if each not in {p.name for p in fixed})
        if parameter.kind is parameter.VAR_POSITIONAL:
            continue
        if parameter.name not in offered:
            raise _Misfit(
                f"takes `{parameter.name}`, and {spell(subject)}.{method} has no such parameter.",
                suggest(parameter.name, offered, f"It has: {', '.join(offered) or 'none'}."),
            )
        wants.append(parameter.name)
    return tuple(wants)
