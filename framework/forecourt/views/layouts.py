"""Merges layout files into a tree of containers and blocks, once per theme and set of handles."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from forecourt.config.entries import arrange
from forecourt.config.merge import Document, Merged, merge
from forecourt.config.problems import Problems
from forecourt.config.reader import Reader
from forecourt.views.assets import Kind
from forecourt.views.fallback import Fallback
from forecourt.views.head import tag
from forecourt.views.layout_files import DEFAULT_HANDLE, read_layouts

ByHandle = Mapping[str, Sequence[Document]]


@dataclass(frozen=True)
class Element:
    """A block, which has a template, or a container, which may have tags around its children."""

    template: str
    model: str
    arguments: Mapping[str, Any]
    opening: str
    closing: str
    children: Mapping[str, Element]


@dataclass(frozen=True)
class Tree:
    title: str
    shell: str
    meta: Mapping[str, str]
    assets: tuple[tuple[str, Kind | None], ...]
    roots: Mapping[str, Element]


class Layouts:
    """An area's layout files."""

    def __init__(self, fallback: Fallback, documents: Mapping[str, ByHandle]) -> None:
        self._fallback = fallback
        self._reloads = fallback.reloads
        self._by_theme = documents
        self._trees = functools.lru_cache(maxsize=2048)(self._build)

    def handles(self, theme: str = "") -> list[str]:
        """Return the handles that have a file, in a module or in `theme` and its parents."""
        return sorted(self._documents(theme))

    def _tree(self, theme: str, handles: Iterable[str]) -> Tree:
        documents = self._documents(theme)
        known = tuple(h for h in dict.fromkeys((DEFAULT_HANDLE, *handles)) if h in documents)
        return _tree_of(documents, known) if self._reloads else self._trees(theme, known)

    def _build(self, theme: str, handles: tuple[str, ...]) -> Tree:
        return _tree_of(self._by_theme[theme], handles)

    def _documents(self, theme: str) -> ByHandle:
        if theme in self._by_theme and not self._reloads:
            return self._by_theme[theme]
        problems = Problems()
        reader = Reader(self._fallback.project.root, problems)
        documents = read_layouts(self._fallback, theme, reader)
        problems.raise_errors()
        return documents


def merge_handles(documents: ByHandle, handles: Iterable[str], problems: Problems) -> Merged:
    return merge([each for handle in handles for each in documents.get(handle, ())], problems)


def build_tree(merged: Merged, problems: Problems) -> Tree:
    """Order is settled last, among the siblings that all the moves have left together."""
    containers = dict(merged["containers"].items())
    blocks = {name: item for name, item in merged["blocks"].items() if item.get("template")}
    families: dict[str, dict[str, Merged]] = {}
    for name, item in (containers | blocks).items():
        if not item.get("disabled") and (item.get("parent") or name not in blocks):
            families.setdefault(item.get("parent", ""), {})[name] = item

    def children(parent: str) -> dict[str, Element]:
        family = families.pop(parent, {})
        return {name: _element(family[name], children(name)) for name in arrange(family, problems)}

    assets = {n: a for n, a in merged["assets"].items() if a.get("file") and not a.get("disabled")}
    ordered = (assets[name] for name in arrange(assets, problems))
    return Tree(
        merged.get("title", ""),
        merged.get("shell", ""),
        merged.get("meta", {}),
        tuple((asset.get("file"), asset.get("kind")) for asset in ordered),
        children(""),
    )


def _tree_of(documents: ByHandle, handles: Iterable[str]) -> Tree:
    problems = Problems()
    tree = build_tree(merge_handles(documents, handles, problems), problems)
    problems.raise_errors()
    return tree


def _element(item: Merged, children: Mapping[str, Element]) -> Element:
    name = item.get("tag") or ("div" if item.get("class") else "")
    opening = name and tag(name, {"class": item.get("class") or None})
    return Element(
        item.get("template", ""),
        item.get("model", ""),
        item.get("arguments", {}),
        opening,
        name and f"</{name}>",
        children,
    )
