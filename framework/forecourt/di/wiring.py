"""One area's merged di.toml, as answers to the planner's questions."""

from __future__ import annotations

import inspect
from typing import Any, get_origin

from forecourt.config.declarations import Declarations
from forecourt.config.entries import Entry, read_entries
from forecourt.config.merge import Merged, overlay, spell
from forecourt.config.problems import Origin, suggest
from forecourt.config.references import Given
from forecourt.di.formats import DiFile, DiRules

Key = Any
"""What can be asked for: a class, a generic alias, a virtual type's name or a `Given`."""


class Wiring:
    def __init__(self, declarations: Declarations, area: str) -> None:
        self.area = area
        self.references = declarations.references
        self.problems = declarations.problems
        self.merged = declarations.merged("di.toml", DiFile, area, DiRules(declarations))
        self.types: dict[Key, Merged] = dict(self.merged["types"].items())
        self.preferences: dict[Key, Key] = {}
        self.broken: set[Key] = set()
        self.named: set[Key] = set()
        self.lists_read: set[str] = set()
        self._extends: dict[str, Key] = {}
        self._aliases: dict[Key, list[Key]] = {}
        self._read_preferences()
        self._read_virtual_types()
        self.lists = {name: self.entries(table) for name, table in self.merged["lists"].items()}

    def entries(self, table: Merged) -> list[Entry]:
        """Return the live entries of a list."""
        entries = read_entries(table, self.references, self.problems)
        return [entry for entry in entries if self._exists(entry.target, entry.origin)]

    def listed(self, name: str) -> list[Entry]:
        """Return the live entries of `[lists.<name>]`, and note that something reads it."""
        self.lists_read.add(name)
        return self.lists.get(name, [])

    def target(self, reference: Any, origin: Origin) -> Key | None:
        """Return the key that a file's value refers to, or None after reporting it."""
        key = self.references.target(reference, origin)
        return key if key is not None and self._exists(key, origin) else None

    def chain(self, key: Key) -> list[Key]:
        """Return `key` and each preference that follows from it."""
        chain = [key]
        while True:
            last = chain[-1]
            general = last if last in self.preferences else get_origin(last)
            following = self.preferences.get(general, last)
            if following is last or following in chain:
                return chain
            chain.append(following)

    def ancestry(self, key: Key) -> list[Key]:
        """Return `key`, the virtual types that it extends and its base classes, nearest first."""
        keys = [key]
        while keys[-1] in self._extends:
            keys.append(self._extends[keys[-1]])
        cls = get_origin(keys[-1]) or keys[-1]
        return list(dict.fromkeys([*keys, *(cls.__mro__[:-1] if isinstance(cls, type) else ())]))

    def lineage(self, key: Key) -> list[Key]:
        """Return the ancestry of `key`, and whatever prefers a member of it, nearest first."""
        ancestry = self.ancestry(key)
        aliases = [alias for member in ancestry for alias in self._aliases.get(member, ())]
        return list(dict.fromkeys(ancestry + aliases))

    def class_of(self, key: Key) -> type | None:
        """Return the class of the objects that `key` itself stands for."""
        if isinstance(key, Given):
            return type(key.value)
        return next((member for member in self.ancestry(key) if isinstance(member, type)), None)

    def inherited(self, keys: list[Key], field: str) -> Merged:
        """Return a field of `[types]`, as nearer keys' declarations lie on further ones'."""
        return overlay(self.types[key][field] for key in reversed(keys) if key in self.types)

    def factory(self, key: Key) -> Merged:
        """Return the factory of `key`. A virtual type inherits one; a subclass does not."""
        ancestry = self.ancestry(key)
        cls = self.class_of(key)
        own = ancestry[: ancestry.index(cls) + 1] if cls in ancestry else ancestry
        return self.inherited(own, "factory")

    def is_broken(self, key: Key) -> bool:
        """Say whether the declaration of `key`, or of a virtual type under it, was reported."""
        virtual = (member for member in self.ancestry(key) if isinstance(member, str))
        return key in self.broken or not self.broken.isdisjoint(virtual)

    def _exists(self, key: Key, origin: Origin) -> bool:
        self.named.add(key)
        if not isinstance(key, str) or key in self.types or key in self.merged["preferences"]:
            return True
        virtual = [name for name in self.types if isinstance(name, str)]
        fix = suggest(key, virtual, 'Name a class as "package.module:Class", or declare the type.')
        self.problems.error(origin, f"There is no virtual type `{key}`.", fix)
        return False

    def _read_preferences(self) -> None:
        declared = self.merged["preferences"]
        for key, item in declared.items():
            target = self.target(item.value, item.origin)
            if target is None:
                self.broken.add(key)
            else:
                self.preferences[key] = target
        for key in self.preferences:
            chain = self.chain(key)
            if self.preferences.get(chain[-1]) == key and len(chain) > 1:
                start = min(range(len(chain)), key=lambda index: spell(chain[index]))
                cycle = chain[start:] + chain[:start]
                self.problems.error(
                    declared[cycle[0]].origin,
                    f"Preferences form a cycle: {' -> '.join(map(spell, [*cycle, cycle[0]]))}.",
                    "Remove one of them.",
                    [str(declared[link].origin) for link in cycle],
                )
                self.broken.update(chain)
            elif len(chain) > 1:
                self._aliases.setdefault(chain[-1], []).append(key)

    def _read_virtual_types(self) -> None:
        for key, item in self.types.items():
            if not isinstance(key, str):
                if "extends" in item:
                    cause = f"{spell(key)} is a class, and only a virtual type has `extends`."
                    fix = "Give the type a plain name, as in [types.wholesale_prices]."
                    self.problems.error(item["extends"].origin, cause, fix)
            elif "extends" in item:
                self._extend(key, item["extends"])
            elif "factory" not in item:
                self.broken.add(key)
                self.problems.error(
                    item.origin,
                    f"The virtual type `{key}` has neither `extends` nor `factory`.",
                    'Add extends = "package.module:Class". If a class was meant, name it in full.',
                )

    def _extend(self, name: str, extends: Merged) -> None:
        base = self.target(extends.value, extends.origin)
        if base is not None and is_abstract(base):
            base = self.chain(base)[-1]
        if base is not None and name in self.ancestry(base):
            cycle = " -> ".join(map(spell, [name, *self.ancestry(base)]))
            cause = f"Virtual types form a cycle: {cycle}."
            self.problems.error(extends.origin, cause, "Let one of them extend a class.")
            base = None
        if base is None:
            self.broken.add(name)
        else:
            self._extends[name] = base


def is_abstract(key: Key) -> bool:
    """Say whether `key` is an abstract class or a Protocol."""
    cls = get_origin(key) or key
    return isinstance(cls, type) and (
        inspect.isabstract(cls) or bool(vars(cls).get("_is_protocol"))
    )
