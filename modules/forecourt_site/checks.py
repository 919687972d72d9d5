"""The start-up check of `[lists.site_steps]`."""

from __future__ import annotations

from forecourt import Startup


class CheckSteps:
    def run(self, startup: Startup) -> None:
        for entry in startup.listed("site_steps"):
            startup.require(entry.target, entry.origin, method="run")
