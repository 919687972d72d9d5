"""Holds the configuration's overrides to the keys and kinds of its defaults."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from forecourt.config.environment import kind_of
from forecourt.config.merge import Document, Merged, Source, dotted, merge
from forecourt.config.problems import Problems, nearest, suggest


@dataclass
class KeyChecker:
    """Only the core's tables, and those of `strict_modules`, refuse what they do not list."""

    defaults: Collection[Source]
    strict_modules: Collection[str]
    problems: Problems
    top: Merged

    def check(self, table: Merged, closed: bool) -> None:
        known = [key for key, item in table.items() if item.history[0].source in self.defaults]
        for key, item in table.items():
            first = item.history[0]
            if key not in known:
                self._unknown(key, item, known, closed)
                continue
            strict = first.source.module is None or first.source.module in self.strict_modules
            if strict and not _fits(item.value, first.value):
                self.problems.error(
                    item.origin,
                    f"`{dotted(first.path)}` must be {kind_of(first.value)}, "
                    f"but it is {kind_of(item.value)}.",
                    f"Write it like its default, which is {first.value!r}.",
                )
                # The remaining checks go on with the default.
                restored = merge([Document(first.source, {key: first.value})], Problems())[key]
                item.history, item.children = restored.history, restored.children
            elif item.children is not None:
                self.check(item, closed=strict and bool(first.value))

    def _unknown(self, key: str, item: Merged, known: list[str], closed: bool) -> None:
        name = dotted(item.history[-1].path)
        head, dot, rest = str(key).partition(".")
        if dot and head in known:
            cause = f"{name} is one key with a dot in it, so it does not override `{key}`."
            fix = f"Put `{rest}` in the table `{head}`, or in TOML drop the quotes."
            self.problems.error(item.origin, cause, fix)
        elif closed and key in self.top and self.top[key].children is None:
            cause = f"`{key}` stands under a [table], which makes it `{name}`."
            self.problems.error(item.origin, cause, "Move the line above the file's first table.")
        elif closed:
            fix = suggest(key, known, f"Remove it. The known keys are: {', '.join(known)}.")
            self.problems.error(item.origin, f"`{name}` is not a known configuration key.", fix)
        elif close := nearest(str(key), known, cutoff=0.75):
            cause = f"No module declares the configuration key `{name}`."
            self.problems.warn(item.origin, cause, f"Did you mean `{close}`?")


def _fits(value: Any, default: Any) -> bool:
    return kind_of(value) == kind_of(default) or (type(default), type(value)) == (float, int)
