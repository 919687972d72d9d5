"""The format of layout files, and the order in which they are read."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta

from forecourt.config.formats import Format, Reference
from forecourt.config.merge import Document, Source
from forecourt.config.reader import Reader
from forecourt.views.assets import Kind
from forecourt.views.fallback import CORE_ALIAS, Fallback

DEFAULT_HANDLE = "default"


class _Ordered(Format):
    order: Annotated[int, Meta(description="Lower comes first.")] = 50
    before: Annotated[str, Meta(description="A sibling that this one precedes.")] = ""
    after: Annotated[str, Meta(description="A sibling that this one follows.")] = ""
    disabled: bool = False


class ContainerFormat(_Ordered):
    """Holds blocks and other containers. An empty one renders nothing, not even its tag."""

    parent: Annotated[str, Meta(description="Without one, the page shell places it.")] = ""
    tag: Annotated[str, Meta(pattern=r"^([a-z][a-z0-9-]*)?$")] = ""
    class_: str = msgspec.field(default="", name="class")


class BlockFormat(_Ordered):
    """A template at a place in the page."""

    parent: Annotated[str, Meta(description="A container, or a block that has children().")] = ""
    template: str = ""
    model: Annotated[Reference, Meta(description="Injected, and given as `model`.")] = ""
    arguments: Annotated[dict[str, Any], Meta(description="Variables for the template.")] = {}


class AssetFormat(_Ordered):
    """A style sheet, script, font or icon for the page's head."""

    file: Annotated[str, Meta(description='Such as "acme_shop::css/shop.css".')] = ""
    kind: Annotated[Kind, Meta(description="By default, as the suffix says.")] = "css"


class LayoutFile(Format):
    """view/<area>/layout/<handle>.toml, and a theme's layout/<handle>.toml"""

    title: Annotated[str, Meta(description="It is translated.")] = ""
    shell: Annotated[str, Meta(description="The template of the whole document.")] = ""
    meta: dict[str, str] = {}
    assets: dict[str, AssetFormat] = {}
    containers: dict[str, ContainerFormat] = {}
    blocks: dict[str, BlockFormat] = {}


def read_layouts(fallback: Fallback, theme: str, reader: Reader) -> dict[str, list[Document]]:
    """Return each handle's documents, the weakest first."""
    documents: dict[str, list[Document]] = {}
    for folder, level, module, follows in _folders(fallback, theme):
        for file in sorted((folder / "layout").glob("[!.]*.toml")):
            # Only files of one handle and one level can be in conflict.
            source = Source(reader.label(file), module, follows, f"{level}/{file.stem}")
            data = reader.read(file, LayoutFile, source)
            documents.setdefault(file.stem, []).append(Document(source, data))
    return documents


def _folders(
    fallback: Fallback, theme: str
) -> Iterator[tuple[Path, str, str | None, frozenset[str]]]:
    for level in fallback.levels[::-1]:
        for module in fallback.modules:
            name = None if module.name == CORE_ALIAS else module.name
            yield module.path / "view" / level, level, name, module.follows
    for folder in fallback.themes.folders(theme)[::-1]:
        yield folder, "theme", None, frozenset()
