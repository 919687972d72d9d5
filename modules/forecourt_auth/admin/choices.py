"""The resources that a form offers."""

from __future__ import annotations

from collections.abc import Iterable

from wtforms import SelectChoice

from forecourt import Identity


def resource_choices(
    known: Iterable[str], held: Iterable[str], user: Identity
) -> list[SelectChoice]:
    """Return, as a tree, what `user` could grant, and what is `held` already."""
    names = {*filter(user.allows, ["*", *known]), *held}
    return [
        SelectChoice(
            name, "Everything" if name == "*" else name, {"class": f"depth-{_depth(name, names)}"}
        )
        for name in sorted(names, key=lambda name: name.split("."))
    ]


def describe(resources: Iterable[str]) -> str:
    return "Everything" if "*" in resources else ", ".join(sorted(resources))


def _depth(name: str, names: set[str]) -> int:
    return min(sum(name.startswith(f"{other}.") for other in names), 2)
