"""Checks layout files at start-up: each handle, on top of the default one."""

from __future__ import annotations

import os

from forecourt.config.merge import Merged
from forecourt.config.problems import Origin, nearest, suggest
from forecourt.di.startup import Startup
from forecourt.views.assets import is_address, kind_of, unknown_kind
from forecourt.views.fallback import Fallback
from forecourt.views.layout_files import DEFAULT_HANDLE
from forecourt.views.layouts import ByHandle, build_tree, merge_handles


class LayoutCheck:
    """Checks one theme. No message names the theme or the handle, so each is reported once."""

    def __init__(
        self,
        startup: Startup,
        fallback: Fallback,
        theme: str,
        documents: ByHandle,
        of_actions: set[str],
    ) -> None:
        self._startup = startup
        self._problems = startup.problems
        self._fallback = fallback
        self._theme = theme
        self._documents = documents
        self._of_actions = of_actions
        self._seen: set[object] = set()
        self._declared = {
            handle: {
                name
                for _, data in own
                for kind in ("containers", "blocks")
                for name, item in data.get(kind, {}).items()
                if kind == "containers" or item.get("template")
            }
            for handle, own in documents.items()
        }

    def run(self) -> None:
        for handle in self._documents:
            self._name(handle)
            handles = dict.fromkeys((DEFAULT_HANDLE, handle))
            merged = merge_handles(self._documents, handles, self._problems)
            build_tree(merged, self._problems)
            self._places(merged, self._within_reach(handle))
            self._template(merged["shell"])
            for _, block in merged["blocks"].items():
                if not block.get("disabled"):
                    self._template(block["template"])
                    self._model(block["model"])
            for name, asset in merged["assets"].items():
                self._asset(name, asset)

    def _name(self, handle: str) -> None:
        """Code may ask for any handle, so only a near miss of one that is asked for counts."""
        asked = {DEFAULT_HANDLE, *self._of_actions}
        dotted = handle.replace("_", ".") if "." not in handle else handle
        alike = (each for each in asked if abs(len(each) - len(handle)) <= 1)
        whole = (each for each in (f"{dotted}.index", f"{dotted}.index.index") if each in asked)
        close = next(whole, None) or nearest(dotted, alike, _cutoff(handle))
        if close and handle not in asked:
            cause = f"No action has the handle `{handle}`, so only code that names it uses this."
            for source, _ in self._documents[handle]:
                self._problems.note(Origin(source.file), f"{cause} Did you mean `{close}.toml`?")

    def _within_reach(self, handle: str) -> set[str]:
        """Any handle may be added to a page, but a page has the handle of only one action."""
        apart = self._of_actions - {handle} if handle in self._of_actions else set()
        return set().union(*(own for h, own in self._declared.items() if h not in apart))

    def _places(self, merged: Merged, known: set[str]) -> None:
        blocks, containers = dict(merged["blocks"].items()), dict(merged["containers"].items())
        anywhere = set().union(*self._declared.values())
        elements = containers | blocks
        for name, item in elements.items():
            parent = item.get("parent")
            if name in blocks and name in containers:
                cause = f"`{name}` is the name of a block and of a container."
                fix = "Rename one. A container is changed under [containers]."
                origins = [str(containers[name].origin), str(item.origin)]
                self._problems.error(item.origin, cause, fix, origins)
            elif name not in anywhere:
                cause = f"No layout file gives the block `{name}` a template: this hits nothing."
                self._problems.warn(item.origin, cause, suggest(name, anywhere, "Add `template`."))
            elif item.get("disabled"):
                continue
            elif parent and parent not in known:
                cause = f"`{name}` is not shown: its parent `{parent}` does not exist."
                fix = suggest(parent, known, 'Declare it, or choose another, such as "content".')
                self._problems.warn(item["parent"].origin, cause, fix)
            elif not parent and item.get("template") and not self._is_set("blocks", name, "parent"):
                cause = f"The block `{name}` is not shown: it has no parent."
                self._problems.warn(item.origin, cause, 'Add one, such as parent = "content".')
            else:
                self._cycle(name, elements)

    def _is_set(self, table: str, name: str, key: str) -> bool:
        """Say whether a file of any handle sets this key."""
        files = (data for own in self._documents.values() for _, data in own)
        return any(data.get(table, {}).get(name, {}).get(key) for data in files)

    def _cycle(self, name: str, elements: dict[str, Merged]) -> None:
        chain = [name]
        while (parent := elements[chain[-1]].get("parent")) in elements and parent not in chain:
            chain.append(parent)
        if parent == name == min(chain):
            self._problems.error(
                elements[name]["parent"].origin,
                f"Parents form a cycle: {' -> '.join([*chain, name])}.",
                "Give one of them another parent.",
                [str(elements[link]["parent"].origin) for link in chain],
            )

    def _is_new(self, item: Merged) -> bool:
        if not item.value or item.origin in self._seen:
            return False
        self._seen.add(item.origin)
        return True

    def _template(self, item: Merged) -> None:
        if not self._is_new(item):
            return
        paths = [path for _, path in self._fallback.template_files(self._theme, item.value)]
        if not any(map(os.path.isfile, paths)):
            tried = [self._startup._declarations.reader.label(path) for path in paths]
            fix = "Create one of these files." if tried else "Check the name before `::`."
            cause = f"There is no template {item.value!r}."
            self._problems.warn(item.origin, cause, fix, tried)

    def _model(self, item: Merged) -> None:
        if self._is_new(item) and (model := self._startup.load(item.value, item.origin)):
            self._startup.require(model, item.origin)

    def _asset(self, name: str, asset: Merged) -> None:
        file = asset["file"]
        if not file and not self._is_set("assets", name, "file"):
            cause = f"No layout file gives the asset `{name}` a file: this hits nothing."
            self._problems.warn(asset.origin, cause, "Add `file`, or check the name.")
        if asset.get("disabled") or not self._is_new(file):
            return
        if not asset.get("kind") and not kind_of(file.value):
            self._problems.error(file.origin, *unknown_kind(file.value))
        path = file.value.replace("::", "/", 1).partition("?")[0]
        if not is_address(path) and not any(
            path.startswith(prefix) and os.path.isfile(folder / path.removeprefix(prefix))
            for prefix, folder in self._fallback.web_folders(self._theme)
        ):
            fix = "Put it in the web/ folder of that module, or of the theme."
            self._problems.warn(file.origin, f"There is no asset {file.value!r}.", fix)


def _cutoff(handle: str) -> float:
    """Return how alike a name is that has one letter wrong, or two swapped."""
    return max(0.8, 0.999 - 1 / len(handle))
