"""A manifest contributor: a script for blog posts, which the CMS knows nothing of."""

from __future__ import annotations

from forecourt_cms import Manifest
from forecourt_site import FrontendContext


class ReadingTime:
    def contribute(self, context: FrontendContext, manifest: Manifest) -> None:
        if "post" in context.params:
            manifest.flags["words_per_minute"] = 200
            manifest.scripts.append("demo_content::js/reading-time.js")
