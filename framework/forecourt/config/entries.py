"""The one form of an ordered list: named entries with `order`, `before` and `after`."""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field
from typing import Any

from forecourt.config.merge import Merged, dotted, spell
from forecourt.config.problems import Origin, Problems, suggest
from forecourt.config.references import References

DEFAULT_ORDER = 50


@dataclass(frozen=True)
class Entry:
    """A live entry of a list. `target` is a class, a virtual type's name or a `Given` object."""

    name: str
    target: Any
    origin: Origin
    declared: Merged = field(repr=False)

    @property
    def order(self) -> int:
        return int(self.declared.get("order", DEFAULT_ORDER))


def read_entries(table: Merged, references: References, problems: Problems) -> list[Entry]:
    """Return a list's live entries in order, with their classes loaded."""
    targets = {}
    for name, item in table.items():
        if "class" not in item:
            _report_classless(name, item, table, problems)
        elif not item.get("disabled"):
            _check_replacement(name, item, references, problems)
            target = references.target(item.get("class"), item["class"].origin)
            if target is not None:
                targets[name] = target
    names = arrange({name: table[name] for name in targets}, problems)
    return [Entry(name, targets[name], table[name]["class"].origin, table[name]) for name in names]


def arrange(items: dict[str, Merged], problems: Problems) -> list[str]:
    """Sort names by `order`, then name. An entry moves as far as its `before` or `after` needs."""
    own = {name: (item.get("order", DEFAULT_ORDER), name) for name, item in items.items()}
    waits: dict[str, set[str]] = {name: set() for name in items}
    frees: dict[str, set[str]] = {name: set() for name in items}
    for name, item in items.items():
        for first, second in ((name, item.get("before")), (item.get("after"), name)):
            if first in items and second in items:
                waits[second].add(first)
                frees[first].add(second)

    def rank(name: str) -> tuple[Any, Any]:
        chain = [name]
        while (ahead := items[chain[-1]].get("before")) in items and ahead not in chain:
            chain.append(ahead)
        return min(own[link] for link in chain), own[name]

    ready = sorted((rank(name), name) for name in items if not waits[name])
    names = []
    while ready:
        _, name = heapq.heappop(ready)
        names.append(name)
        for follower in frees[name]:
            waits[follower].discard(name)
            if not waits[follower]:
                heapq.heappush(ready, (rank(follower), follower))
    if stuck := sorted(set(items) - set(names)):
        rules = [items[n][key] for n in stuck for key in ("before", "after") if key in items[n]]
        problems.error(
            rules[0].origin,
            f"`before` and `after` form a cycle among: {', '.join(stuck)}.",
            "Remove one of them.",
            [f'{rule.origin} = "{rule.value}"' for rule in rules],
        )
    return names + stuck


def _report_classless(name: str, item: Merged, table: Merged, problems: Problems) -> None:
    known = [other for other, entry in table.items() if "class" in entry]
    if item.get("disabled"):
        problems.warn(
            item.origin,
            f"`{name}` is disabled, but there is no such entry: the override hits nothing.",
            suggest(name, known, "Remove it."),
        )
    else:
        problems.error(
            item.origin,
            f"The entry `{name}` has no `class`, and no earlier file gives it one.",
            suggest(name, known, 'Add class = "package.module:Class".'),
        )


def _check_replacement(name: str, item: Merged, references: References, problems: Problems) -> None:
    history = item["class"].history
    winner = history[-1]
    rivals = [old for old in history if not references.same(old.value, winner.value)]
    if not rivals:
        return
    later = {(s.source, s.path[:-1]) for s in history if references.same(s.value, winner.value)}
    if not any(s.value and (s.source, s.path[:-1]) in later for s in item["replace"].history):
        problems.error(
            winner.origin,
            f"The name `{dotted([name])}` is taken by {spell(rivals[-1].value)}, "
            f"and is given to {spell(winner.value)} as well.",
            "Choose another name, or add `replace = true` to take this one over.",
            [str(rivals[-1].origin), str(winner.origin)],
        )
