"""What a page asks of the browser."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Protocol

from forecourt_site import FrontendContext


@dataclass
class Manifest:
    """`scripts` are assets' names or addresses. The strategy and the flags go to them as JSON."""

    strategy: str = "html"
    flags: dict[str, Any] = field(default_factory=dict)
    scripts: list[str] = field(default_factory=list)


class ManifestResolver:
    """Decides a page's manifest, before the contributors add to it. Replace it by a preference."""

    def resolve(self, context: FrontendContext) -> Manifest:
        """Return the manifest to start from, which is plain HTML."""
        return Manifest()


class ManifestContributor(Protocol):
    """An entry of `[lists.manifest_contributors]`."""

    def contribute(self, context: FrontendContext, manifest: Manifest) -> None: ...
